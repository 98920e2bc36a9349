#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

#include "arbopt/generate.hpp"
#include "arbopt/rank.hpp"
#include "plan/solve.hpp"
#include "simplify/renumbered.hpp"
#include "simplify/selection_problem.hpp"
#include "simplify/separate_costs.hpp"
#include "simplify/value_precedence.hpp"
#include "structure/line_order.hpp"
#include "support/plain_monitor.hpp"
#include "support/random_problem.hpp"

namespace arbopt::testing {
namespace {

constexpr std::size_t kPlentyOfRoom = 1 << 30;

/// Every binary table is a cost for its row plus one for its column, and forbids some pairs.
Network conflicts_with_hidden_costs(Rng& rng) {
  Network network{.top = rng.chance(0.5) ? 1'000'000 : 120};
  for (int count = rng.between(2, 5); count > 0; --count)
    network.sizes.push_back(rng.between(2, 4));
  for (int b = 0; b < network.variable_count(); ++b) {
    for (int a = 0; a < b; ++a) {
      std::vector<Cost> lines(network.sizes[a] + network.sizes[b]);
      for (Cost& line : lines) line = rng.below(10);
      std::vector<Cost> cells;
      for (int row = 0; row < network.sizes[a]; ++row) {
        for (int column = 0; column < network.sizes[b]; ++column)
          cells.push_back(rng.chance(0.2) ? kInfinite
                                          : lines[row] + lines[network.sizes[a] + column]);
      }
      const Cost least = std::ranges::min(cells);
      for (Cost& cell : cells) cell -= cell < kInfinite ? least : 0;
      network.add({a, b}, {cells});
    }
  }
  return network;
}

void expect_same_solutions(const Network& network, const Separated& separated) {
  for_each_assignment(network.sizes, [&](const Assignment& assignment) {
    ASSERT_EQ(std::min(separated.network.cost_of(assignment), separated.network.top),
              std::min(network.cost_of(assignment), network.top) + separated.offset);
  });
}

TEST(SeparateCosts, LeavesOnlyConflictsAndEverySolutionItsCost) {
  int with_offset = 0;
  int separated_count = 0;
  for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    const Network network = conflicts_with_hidden_costs(rng);
    Effort effort;
    const auto separated = separate_costs(network, kPlentyOfRoom, effort);
    if (!separated) continue;
    ++separated_count;
    with_offset += separated->offset > 0 ? 1 : 0;
    EXPECT_TRUE(has_only_conflicts(separated->network));
    expect_same_solutions(network, *separated);
    EXPECT_FALSE(separate_costs(network, 100, effort));
  }
  EXPECT_GT(separated_count, 290);
  EXPECT_GT(with_offset, 0);
}

TEST(SeparateCosts, KeepsTheSolutionsOfAnyNetwork) {
  int separated_count = 0;
  for (int seed = 0; seed < 1000 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    const Network network = random_network(rng, 500);
    Effort effort;
    if (const auto separated = separate_costs(network, kPlentyOfRoom, effort)) {
      ++separated_count;
      expect_same_solutions(network, *separated);
    }
  }
  EXPECT_GT(separated_count, 20);
}

/// The first `alike` of four values are interchangeable, though no single function shows it.
Network symmetric_network(Rng& rng, int alike) {
  constexpr int kSize = 4;
  Network network{.sizes = {kSize, kSize, kSize, kSize, kSize, 2}, .top = 1'000'000};
  for (int orbits = rng.between(3, 6); orbits > 0; --orbits) {
    const int a = rng.below(5);
    const int b = (a + rng.between(1, 5)) % 6;
    const int width = network.sizes[b];
    std::vector<Cost> cells(std::size_t{kSize} * width);
    for (Cost& cell : cells) cell = rng.below(1000);
    std::vector<int> image = {0, 1, 2, 3};
    do {
      std::vector<Cost> moved(cells.size());
      for (int cell = 0; cell < cells.size(); ++cell) {
        const int column = width == kSize ? image[cell % width] : cell % width;
        moved[image[cell / width] * width + column] = cells[cell];
      }
      network.add({a, b}, {moved});
    } while (std::next_permutation(image.begin(), image.begin() + alike));
  }
  if (rng.chance(0.5)) {
    network.constraints.push_back({.kind = NativeConstraint::Kind::all_different,
                                   .scope = {0, 2, 3},
                                   .keys = std::vector(3, std::vector<std::int64_t>{7, 5, 9, 1})});
  }
  for (int bin = 0; bin < kSize; ++bin) {
    NativeConstraint capacity{.scope = {0, 1, 2, 3, 4}, .most = bin < alike ? 6 : 5};
    for (const int item : capacity.scope) capacity.keys.emplace_back(kSize)[bin] = item + 1;
    network.constraints.push_back(capacity);
  }
  return network;
}

bool can_trade_places(const Network& network, int size, int a, int b) {
  bool is_symmetric = true;
  for_each_assignment(network.sizes, [&](const Assignment& assignment) {
    Assignment image = assignment;
    for (int variable = 0; variable < image.size(); ++variable) {
      int& value = image[variable];
      if (network.sizes[variable] == size && (value == a || value == b)) value = a + b - value;
    }
    is_symmetric &= network.cost_of(image) == network.cost_of(assignment);
  });
  return is_symmetric;
}

/// The optimum, and how many assignments have it.
std::pair<Cost, int> optima_of(const Network& network) {
  std::pair optima{network.top, 0};
  for_each_assignment(network.sizes, [&](const Assignment& assignment) {
    const Cost cost = network.cost_of(assignment);
    if (cost < optima.first) optima = {cost, 0};
    optima.second += cost == optima.first ? 1 : 0;
  });
  return optima;
}

TEST(InterchangeableValues, AreFoundAcrossFunctionsAndConstraintsAndOneOptimumStays) {
  for (int seed = 0; seed < 24 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    const int alike = 2 + seed % 2;
    Network network = symmetric_network(rng, alike);
    Effort effort;
    const auto classes = find_interchangeable_values(network, effort);
    std::vector<int> expected(alike);
    std::iota(expected.begin(), expected.end(), 0);
    ASSERT_EQ(classes.size(), 1);
    EXPECT_EQ(classes[0].values, expected);

    const auto [optimum, count] = optima_of(network);
    add_value_precedence(network, classes, seed % 3 == 0 ? 0 : 1024);
    EXPECT_EQ(optima_of(network).first, optimum);
    if (seed % 3 != 0) {
      EXPECT_EQ(optima_of(network).second * (alike == 2 ? 2 : 6), count);
    }
  }
}

TEST(InterchangeableValues, AreNotClaimedWhereOneFunctionOrConstraintDiffers) {
  for (int seed = 0; seed < 40 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    Network network = symmetric_network(rng, 3);
    if (seed % 3 == 0) network.functions.push_back(rng.pick(network.functions));
    if (seed % 3 == 1) network.constraints[network.constraints.size() - 2].most = 3;
    if (seed % 3 == 2) {
      network.constraints.push_back({.kind = NativeConstraint::Kind::all_different,
                                     .scope = {1, 4},
                                     .keys = {{0, 1, 2, 3}, {1, 0, 2, 3}}});
    }
    Effort effort;
    for (const auto& [size, values] : find_interchangeable_values(network, effort)) {
      EXPECT_LT(values.size(), 3);
      EXPECT_TRUE(can_trade_places(network, size, values[0], values[1]));
    }
  }
}

/// Three colours for a complete graph; two ends of one colour cost 1.
Model soft_colouring(int vertices) {
  Model model;
  for (int vertex = 0; vertex < vertices; ++vertex) {
    model.add_variable(3);
    for (int other = 0; other < vertex; ++other)
      model.add_costs({other, vertex}, {{1, 0, 0, 0, 1, 0, 0, 0, 1}});
  }
  return model;
}

TEST(InterchangeableValues, ShortenASearch) {
  const Options options{.method = Method::hbfs, .threads = 1};
  const Result broken = solve(soft_colouring(11), options);
  const Result whole = solve(soft_colouring(11), options, {.value_symmetry = false});
  EXPECT_EQ(broken.objective, whole.objective);
  EXPECT_EQ(broken.stats.at("symmetric_values"), 3);
  EXPECT_LT(3 * broken.stats.at("nodes"), whole.stats.at("nodes"));
}

TEST(InterchangeableValues, AllStayInARanking) {
  int listed = 0;
  for (const Solution& solution : Ranking(soft_colouring(4), {.threads = 1}, {.within = 0}))
    listed += solution.is_proved ? 1 : 0;
  EXPECT_EQ(listed, 6 * 6);  // a pair of vertices, and colours for it and the two others
}

TEST(InterchangeableValues, AreSoughtWithinAFewPassesEvenIfTablesAreShared) {
  constexpr int kColours = 100;
  constexpr int kVertices = 5000;
  Network path{.sizes = std::vector<int>(kVertices, kColours), .top = 1000};
  auto differ = std::make_shared<CostTable>(CostTable{std::vector<Cost>(kColours * kColours)});
  std::vector<Cost> preferences(kColours);
  for (int colour = 0; colour < kColours; ++colour) {
    differ->entries[colour * kColours + colour] = 1;
    preferences[colour] = colour;
  }
  for (int vertex = 1; vertex < kVertices; ++vertex)
    path.functions.push_back({{vertex - 1, vertex}, differ});
  path.add({kVertices - 1}, {preferences});
  Effort effort;
  EXPECT_TRUE(find_interchangeable_values(path, effort).empty());
  EXPECT_LT(effort.spent(), 2000 * kVertices);
}

TEST(Conditioning, SetsAHugeConstantAside) {
  constexpr Cost kHeavy = Cost{1} << 56;
  Model model = generate(GridClass{7, 7, 2, 9}, 1);
  for (int corner = 0; corner < 3; ++corner)
    model.add_costs({corner, (corner + 1) % 3}, {{kHeavy, 0, 0, kHeavy}});
  const Result judge = solve(model, {.method = Method::bucket, .threads = 1});
  for (const Bound bound : {Bound::cycles, Bound::semidefinite}) {
    const Result result =
        solve(model, {.method = Method::bb, .bound = bound, .threads = 1}, {.stop_after = 20'000});
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(result.objective, judge.objective);
  }
}

TEST(Renumbered, FollowsTheGraphOfAShuffledStripAndKeepsEveryCost) {
  constexpr int kWidth = 3;
  constexpr int kCount = 60 * kWidth;
  Rng rng(1);
  std::vector<int> names(kCount);
  std::iota(names.begin(), names.end(), 0);
  const auto strip = [&] {
    Network network{.sizes = std::vector<int>(kCount, 2), .top = 1'000'000};
    for (int cell = 1; cell < kCount; ++cell) {
      for (const int other : {cell % kWidth > 0 ? cell - 1 : -1, cell - kWidth}) {
        if (other >= 0) network.add({names[other], names[cell]}, {{0, cell, 2, rng.below(99)}});
      }
    }
    return network;
  };
  Effort effort;
  EXPECT_FALSE(better_line_order(hypergraph_of(strip()), effort));
  rng.shuffle(names);
  const Network shuffled = strip();
  PlainMonitor monitor(shuffled.top);
  Renumbered renumbered(shuffled, better_line_order(hypergraph_of(shuffled), effort).value(),
                        monitor);
  for (const CostFunction& function : renumbered.network().functions)
    EXPECT_LE(std::abs(function.scope[0] - function.scope[1]), 2 * kWidth);

  Assignment solution(kCount);
  for (int& value : solution) value = rng.below(2);
  renumbered.report_solution(solution, renumbered.network().cost_of(solution));
  EXPECT_EQ(shuffled.cost_of(monitor.best), monitor.upper);
  EXPECT_EQ(renumbered.best_solution(), solution);
}

TEST(Selection, MayHaveAFewExceptions) {
  Network network{.sizes = std::vector<int>(41, 2), .top = 1000};
  for (int item = 1; item < 41; ++item) network.add({item - 1, item}, {{0, 0, 0, kInfinite}});
  EXPECT_TRUE(is_selection_problem(network));
  network.add({0, 5}, {{0, 3, 2, 0}});
  EXPECT_FALSE(is_selection_problem(network));
  EXPECT_TRUE(is_mostly_selection(network, 0.05));
  network.add({7, 9}, {{kInfinite, 0, 0, 0}});
  EXPECT_TRUE(is_mostly_selection(network, 0.05));
  network.add({17, 19}, {{kInfinite, 0, 0, 0}});
  EXPECT_FALSE(is_mostly_selection(network, 0.05));
}

}  // namespace
}  // namespace arbopt::testing
