#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <bit>
#include <functional>
#include <numeric>
#include <vector>

#include "differential/trial.hpp"
#include "methods/assignment/assignment_search.hpp"
#include "methods/assignment/board.hpp"
#include "methods/assignment/board_search.hpp"
#include "methods/assignment/columns.hpp"
#include "methods/assignment/linear_assignment.hpp"
#include "methods/assignment/relaxation.hpp"
#include "methods/assignment/symmetry.hpp"
#include "methods/assignment/tabu_search.hpp"
#include "run/budget_monitor.hpp"
#include "run/keeper.hpp"
#include "support/plain_monitor.hpp"
#include "util/random.hpp"

namespace arbopt::testing {
namespace {

using PlacementCost = std::function<Cost(int row, int column, int other_row, int other_column)>;

/// Each row has its columns in an order of its own, and lacks each with the chance `missing`.
Network placement_network(Rng& rng, int rows, int columns, const PlacementCost& cost,
                          double missing = 0, Cost clash = kInfinite) {
  Network network;
  std::vector<std::vector<int>> domains(rows);
  for (std::vector<int>& domain : domains) {
    for (int column = 0; column < columns; ++column) {
      if (!rng.chance(missing)) domain.push_back(column);
    }
    if (domain.empty()) domain.push_back(0);
    rng.shuffle(domain);
    network.sizes.push_back(static_cast<int>(domain.size()));
  }
  for (int a = 0; a < rows; ++a) {
    for (int b = 0; b < a; ++b) {
      CostTable table;
      for (const int j : domains[a]) {
        for (const int l : domains[b]) table.entries.push_back(j == l ? clash : cost(a, j, b, l));
      }
      network.add({a, b}, table);
    }
  }
  return network;
}

Network general_placement(Rng& rng, int rows, int columns, Cost clash = kInfinite) {
  return placement_network(
      rng, rows, columns, [&](int, int, int, int) { return rng.below(100); }, 0, clash);
}

/// Columns are corners of a cube, and rows are of a few kinds, so both have symmetries.
Network symmetric_placement(Rng& rng, int rows, int columns) {
  std::array<std::array<Cost, 5>, 5> flows{};
  for (auto& line : flows) std::ranges::generate(line, [&] { return rng.below(6); });
  std::vector<int> kinds(rows);
  std::ranges::generate(kinds, [&] { return rng.below(5); });
  // One row may prefer some columns, which only its tables show.
  const int fussy = rng.below(3 * rows);
  return placement_network(rng, rows, columns, [&](int a, int j, int b, int l) {
    return (a == fussy ? j % 2 : 0) + (flows[kinds[a]][kinds[b]] + flows[kinds[b]][kinds[a]]) *
                                          std::popcount(static_cast<unsigned>(j ^ l));
  });
}

void add_random_function(Network& network, std::vector<int> scope,
                         const std::function<Cost()>& draw) {
  CostTable table;
  table.entries.resize(cell_count(scope, network.sizes));
  std::ranges::generate(table.entries, draw);
  network.add(std::move(scope), table);
}

/// With or without spare columns, missing values, outsiders, huge costs, and other conflicts.
Network untidy_placement(Rng& rng) {
  const int rows = rng.between(2, 8);
  const int columns = rows + rng.pick(std::array{0, 0, 0, 1, 3, -1});
  if (rng.chance(0.25)) return symmetric_placement(rng, rows, columns);
  const Cost most = rng.pick(std::array<Cost, 5>{2, 10, 1000, Cost{1} << 28, Cost{1} << 55});
  const Cost unit = rng.pick(std::array{1, 1, 6});
  const double forbidden = rng.pick(std::array{0.0, 0.0, 0.05, 0.3});
  // Where a huge cost cannot be avoided, small ones are rounded away, and little is pruned.
  const double huge = rows > 6 ? 0 : rng.pick(std::array{0.0, 0.0, 0.1});
  const auto draw = [&] {
    if (rng.chance(forbidden)) return kInfinite;
    return rng.chance(huge) ? (Cost{1} << 60) + rng.below(9) : unit * rng.below(most);
  };
  Network network = placement_network(
      rng, rows, columns, [&](int, int, int, int) { return draw(); },
      rng.pick(std::array{0.0, 0.0, 0.2}));
  for (int outsiders = rng.pick(std::array{0, 0, 1, 2}); outsiders > 0; --outsiders) {
    network.sizes.push_back(rng.between(2, 4));
    const int last = network.variable_count() - 1;
    for (int link = 0; link < 3; ++link)
      add_random_function(network, {rng.below(last), last}, draw);
  }
  for (int row = 0; row < rows; ++row) {
    if (rng.chance(0.3)) add_random_function(network, {row}, draw);
  }
  if (rows > 3 && rng.chance(0.1)) add_random_function(network, {0, 3, 2}, draw);
  network.constant = rng.below(most);
  return network;
}

/// The top if there is no solution. Variables are tried in order, and partial sums prune.
Cost optimum_by_enumeration(const Network& network) {
  std::vector<std::vector<const CostFunction*>> ending_at(network.sizes.size());
  for (const CostFunction& function : network.functions)
    ending_at[std::ranges::max(function.scope)].push_back(&function);
  Cost best = network.top;
  Assignment values(network.sizes.size());
  const std::function<void(int, Cost)> extend = [&](int variable, Cost so_far) {
    if (variable == network.variable_count()) return void(best = so_far);
    for (int value = 0; value < network.sizes[variable]; ++value) {
      values[variable] = value;
      Cost cost = so_far;
      for (const CostFunction* function : ending_at[variable])
        cost = saturating_add(cost, function->at(values, network.sizes));
      if (cost < best) extend(variable + 1, cost);
    }
  };
  extend(0, network.constant);
  return best;
}

/// Holds the reports of any number of threads to a known optimum.
class PlacementJudge final : public Keeper<Cost> {
 public:
  PlacementJudge(const Network& network, Cost optimum, Cost upper_bound)
      : Keeper(upper_bound, {}), network_(network), optimum_(optimum) {}

  bool spend(Work /*work*/) override { return true; }
  void count(Counter /*counter*/, std::uint64_t /*amount*/) override {}
  void count_peak(Counter /*counter*/, std::uint64_t /*value*/) override {}
  bool is_closed() const { return lower_ >= upper_; }

 private:
  void note_change(bool is_solution) override {
    EXPECT_LE(std::min(lower_, upper_), optimum_);
    if (is_solution) {
      EXPECT_EQ(network_.cost_of(best_), upper_);
    }
  }

  const Network& network_;
  Cost optimum_;
};

/// Tabu search would find the optimum at once, and hide a tree that cuts it off.
Settings without_tabu() {
  Settings settings;
  settings.threads = 1;
  settings.tuning.assignment_tabu_effort = 0;
  return settings;
}

PlainMonitor search_placement(const Network& network, const Settings& settings) {
  PlainMonitor monitor(network.top);
  assignment_search(network, settings, monitor);
  EXPECT_GE(monitor.lower, monitor.upper);
  return monitor;
}

TEST(Assignment, AgreesWithEnumeration) {
  for (std::uint64_t seed = 0; seed < from_environment("ARBOPT_TRIALS", 400); ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    const Network network = untidy_placement(rng);
    const Cost optimum = optimum_by_enumeration(network);
    Settings settings = without_tabu();
    settings.threads = rng.between(1, 2);
    settings.tuning.assignment_tabu_effort = rng.chance(0.2) ? 1 : 0;
    settings.tuning.assignment_sweeps = rng.pick(std::array{0, 1, 3, 3});
    settings.tuning.assignment_temperature = rng.pick(std::array{0.0, 2.2, 2.2, 100.0});
    PlacementJudge judge(network, optimum,
                         rng.chance(0.5) ? network.top : std::min(optimum + 1, network.top));
    assignment_search(network, settings, judge);
    ASSERT_TRUE(judge.is_closed());
    ASSERT_EQ(judge.upper_bound(), optimum);
  }
}

TEST(Assignment, KeepsItsBoundAtAStopAndWithThreadsOrLittleMemory) {
  int stopped = 0;
  for (int seed = 0; seed < 6; ++seed) {
    Rng rng(seed);
    const Network network = general_placement(rng, 9, 9 + seed % 2);
    Settings settings = without_tabu();
    const Cost optimum = search_placement(network, settings).upper;
    settings.threads = 1 + seed % 3;
    if (seed >= 3)
      settings.memory_bytes = 2 * static_cast<std::size_t>(BoardSearch::bytes(9, 10, 1));
    for (const Work budget : {rng.below(1'000'000), rng.below(4'000'000)}) {
      PlacementJudge judge(network, optimum, network.top);
      BudgetMonitor limited(judge, budget);
      assignment_search(network, settings, limited);
      stopped += judge.is_closed() ? 0 : 1;
    }
    PlacementJudge judge(network, optimum, network.top);
    assignment_search(network, settings, judge);
    EXPECT_TRUE(judge.is_closed());
  }
  EXPECT_GE(stopped, 6);
}

TEST(Assignment, RefinesItsScaleOnceHugeCostsAreAvoided) {
  Rng rng(1);
  const Network network = placement_network(rng, 10, 10, [&](int, int, int, int) {
    return rng.chance(0.1) ? Cost{1} << 50 : rng.below(100);
  });
  EXPECT_LT(search_placement(network, without_tabu()).counts[Counter::nodes], 5000);
}

TEST(Assignment, SweepsShrinkTheTreeAndRunsRepeat) {
  Rng rng(1);
  const Network network = general_placement(rng, 9, 9);
  Settings settings = without_tabu();
  settings.tuning.assignment_tabu_effort = 1;
  PlainMonitor swept = search_placement(network, settings);
  EXPECT_EQ(search_placement(network, settings).counts, swept.counts);
  for (const Counter counter : {Counter::dual_steps, Counter::assignment_problems, Counter::moves})
    EXPECT_GT(swept.counts[counter], 0);
  settings.tuning.assignment_sweeps = 0;
  EXPECT_LT(5 * swept.counts[Counter::nodes],
            search_placement(network, settings).counts[Counter::nodes]);
}

// Pair costs that are sums of a cost for each cell make a linear problem, however well hidden.
TEST(Assignment, BoundIsNearlyExactOnALinearProblemWithEachInstructionSet) {
  for (const int size : {5, 11, 19, 27}) {
    Rng rng(size);
    std::vector<std::int64_t> totals(size * size);
    std::vector<Cost> parts(size * size * size);
    for (int at = 0; at < size * size * size; ++at) {
      parts[at] = rng.below(100);
      if (at / size / size != at % size) totals[at / size] += parts[at];
    }
    const Network network = placement_network(rng, size, size, [&](int a, int j, int b, int l) {
      return parts[(a * size + j) * size + b] + parts[(b * size + l) * size + a];
    });
    const Cost optimum = LinearAssignment().solve(totals, size, size);
    Effort effort;
    const Board board(network, find_columns(network, network.top, effort), optimum + 1, effort);
    const Score limit = board.limit(optimum + 1);
    for (const Isa isa : supported_isas()) {
      Remainder root(board);
      Relaxation relaxation(board, effort, isa);
      relaxation.load(root);
      for (int round = 0; round < 10; ++round)
        ASSERT_TRUE(relaxation.tighten(3, 2.0 * (limit - root.bound) / (size * size), limit));
      EXPECT_GE(board.cost_of(root.bound), optimum - optimum / 200) << size;
    }
  }
}

TEST(Assignment, FindsColumnsAmongStrayConflictsAndOutsiders) {
  Rng rng(1);
  const auto draw = [&] { return rng.chance(0.1) ? 5000 : rng.below(Cost{100}); };
  Network network = placement_network(
      rng, 12, 14, [&](int, int, int, int) { return draw(); }, 0, 5000);
  network.sizes.push_back(3);
  for (int row = 0; row < 12; ++row) add_random_function(network, {12, row}, draw);
  Effort effort;
  const Columns columns = find_columns(network, 5000, effort);
  EXPECT_DOUBLE_EQ(columns.coverage * (12 * 14 + 3), 12 * 14);
  EXPECT_EQ(columns.exclusive, 14);
  EXPECT_EQ(columns.count, 17);
  EXPECT_EQ(find_columns(network, 5001, effort).exclusive, 0);
}

TEST(Assignment, FindsTheOrbitsOfACubeUnderShiftedCosts) {
  Rng rng(1);
  // What a cell pays more with the next row, it pays less with the one after.
  const auto shift = [](int row, int column, int other) {
    const int amount = (row + 3) * column % 7;
    return other == (row + 1) % 6 ? amount : other == (row + 2) % 6 ? 7 - amount : 0;
  };
  const Network network = placement_network(rng, 6, 8, [&](int a, int j, int b, int l) {
    return (1 + a * b % 5) * (std::popcount(static_cast<unsigned>(j ^ l)) - 1) + shift(a, j, b) +
           shift(b, l, a);
  });
  Effort effort;
  const Board board(network, find_columns(network, network.top, effort), network.top, effort);
  const LineSymmetry symmetry(board, LineSymmetry::Of::columns, effort);
  std::vector<bool> is_fixed(8);
  EXPECT_EQ(symmetry.leaders(is_fixed, effort), std::vector<int>(8, 0));
  is_fixed[0] = true;
  const std::vector<int> leaders = symmetry.leaders(is_fixed, effort);
  std::vector<std::ptrdiff_t> sizes;
  for (int line = 0; line < 8; ++line) sizes.push_back(std::ranges::count(leaders, line));
  std::ranges::sort(sizes);
  EXPECT_EQ(sizes, (std::vector<std::ptrdiff_t>{0, 0, 0, 0, 1, 1, 3, 3}));
  EXPECT_GT(search_placement(network, without_tabu()).counts[Counter::symmetric_values], 0);
}

TEST(Assignment, TabuSearchFindsTheOptimumWithSwapsAndMoves) {
  for (const int columns : {8, 10}) {
    Rng rng(columns);
    const Network network = general_placement(rng, 8, columns);
    Effort effort;
    const Board board(network, find_columns(network, network.top, effort), network.top, effort);
    PlainMonitor monitor(network.top);
    TabuSearch(board, 1, best_isa()).run(5'000'000, monitor, effort);
    EXPECT_EQ(monitor.upper, search_placement(network, without_tabu()).upper);
  }
}

TEST(Assignment, ProvesASolutionThatCostsOnlyAHugeConstant) {
  constexpr int kValues = 38;
  constexpr Cost kHuge = Cost{1} << 54;
  Network network{.sizes = {kValues, kValues, 1}};
  network.add({2}, {{kHuge}});
  network.add({0, 1}, {std::vector<Cost>(std::size_t{kValues} * kValues)});
  PlainMonitor monitor(network.top);
  assignment_search(network, {{.threads = 1}}, monitor);
  EXPECT_EQ(monitor.upper, kHuge);
  EXPECT_EQ(monitor.lower, kHuge);
}

TEST(Assignment, EntersAutoOnlyWithColumnsAndMemory) {
  Rng rng(1);
  Settings settings = without_tabu();
  const auto suits = [&](const Network& network) {
    const Ordering order;
    Frontier frontier({{0}}, 1 << 20);
    return suits_assignment({network, order, frontier}, settings);
  };
  const Network network = general_placement(rng, 12, 12);
  EXPECT_TRUE(suits(network));
  EXPECT_TRUE(suits(general_placement(rng, 12, 15, 100'000)));
  EXPECT_FALSE(suits(general_placement(rng, 12, 12, 100)));
  settings.memory_bytes = 400'000;
  EXPECT_FALSE(suits(network));
  EXPECT_THROW(search_placement(network, settings), Error);
}

}  // namespace
}  // namespace arbopt::testing
