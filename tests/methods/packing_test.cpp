#include <gtest/gtest.h>

#include <numeric>

#include "differential/trial.hpp"
#include "encode/encode.hpp"
#include "methods/packing/packing_walker.hpp"
#include "plan/solve.hpp"
#include "run/budget_monitor.hpp"
#include "support/medium_problem.hpp"
#include "support/plain_monitor.hpp"

namespace arbopt::testing {
namespace {

/// No conflict has a variable's last value.
Model random_selection(Rng& rng) {
  Model model;
  std::vector<int> variables(rng.between(4, 8));
  std::iota(variables.begin(), variables.end(), 0);
  const int most_cost = rng.pick(std::array{1, 5, 1000});
  for (const int variable : variables) {
    std::vector<Cost> costs(rng.between(2, 4));
    for (Cost& cost : costs) cost = rng.between(0, most_cost);
    costs.back() += rng.between(0, most_cost);
    if (rng.chance(0.1)) costs[0] = kForbidden;
    model.add_variable(static_cast<int>(costs.size()));
    model.add_costs({variable}, {costs});
  }
  for (int conflicts = rng.below(60); conflicts > 0; --conflicts) {
    rng.shuffle(variables);
    const std::vector scope(variables.begin(),
                            variables.begin() + (rng.chance(0.6) ? 2 : rng.between(3, 4)));
    std::vector<int> values;
    for (const int variable : scope)
      values.push_back(rng.below(model.variables()[variable].size - 1));
    model.add_clause(scope, values, kForbidden);
  }
  return model;
}

Result solve_by_packing(const Model& model, int workers, std::optional<int> stop_after = {}) {
  Result result = solve(model, {.method = Method::packing, .simplify = false, .threads = workers},
                        {.warm_start = false, .stop_after = stop_after});
  EXPECT_EQ(result.method, "packing");
  return result;
}

TEST(Packing, AgreesWithBruteForce) {
  for (std::uint64_t seed = 0; seed < from_environment("ARBOPT_TRIALS", 1000); ++seed) {
    Rng rng(seed);
    const Model model = random_selection(rng);
    std::vector<int> sizes;
    for (const Variable& variable : model.variables()) sizes.push_back(variable.size);
    Cost least = kForbidden;
    for_each_assignment(sizes, [&](const Assignment& assignment) {
      if (const auto total = evaluate(model, assignment)) least = std::min(least, total->units[0]);
    });
    const Result result = solve_by_packing(model, rng.between(1, 3));
    ASSERT_EQ(result.status, Status::optimal) << seed;
    ASSERT_EQ(result.objective.value().units[0], least) << seed;
  }
}

TEST(Packing, AgreesWithAnotherSearchOnRowsOfSeveralWordsAndKeepsItsBoundAtAStop) {
  int stopped = 0;
  for (int seed = 0; seed < 12; ++seed) {
    const Model model = generate(AuctionClass{130 + seed, 20, 5}, seed);
    const Result judge = solve(model, {.method = Method::russian_doll, .threads = 1});
    EXPECT_EQ(solve_by_packing(model, 1 + seed % 3).objective, judge.objective);
    const Result cut = solve_by_packing(model, 1 + seed % 3, 2 + seed);
    EXPECT_GE(cut.bound.value().units, judge.objective.value().units);
    stopped += cut.status != Status::optimal;
  }
  EXPECT_GT(stopped, 0);
}

/// Any two items are rivals with this chance, and a few triples cannot all be taken.
Model random_rivals(Rng& rng, int items, double density, Cost most_gain) {
  Model model;
  for (int item = 0; item < items; ++item) {
    model.add_variable(2);
    model.add_costs({item}, {{1 + rng.below(most_gain), 0}});
    for (int other = 0; other < item; ++other) {
      if (rng.chance(density)) model.add_clause({other, item}, {1, 1}, kForbidden);
    }
    if (item > 3) model.add_clause({rng.below(item - 1), item - 1, item}, {1, 1, 1}, kForbidden);
  }
  return model;
}

TEST(Packing, AgreesWithAnotherSearchWhereItRenumbersItsItems) {
  const std::array<std::pair<int, double>, 4> shapes = {
      {{45, 0.12}, {70, 0.3}, {140, 0.6}, {270, 0.85}}};
  for (int seed = 0; seed < 8; ++seed) {
    Rng rng(seed);
    const auto [items, density] = shapes[seed / 2];
    const Model model = random_rivals(rng, items, density, seed % 2 == 0 ? 1 : 1000);
    const Result judge = solve(model, {.method = Method::russian_doll, .threads = 1});
    ASSERT_EQ(solve_by_packing(model, 1).objective, judge.objective) << seed;

    // The tabu search mostly finds the optimum first, which would hide a bound that cuts it off.
    const AnyEncoding encoding = encode(model, {}, {});
    const Network& network = std::get<Encoding>(encoding).network;
    Effort effort;
    const Packing packing = Packing::of(network, 0, effort).value();
    PlainMonitor monitor(network.top);
    const auto walker = PackingWalker::create(packing, monitor, effort);
    const std::vector<PackingBranch> root = root_branches(packing);
    for (std::size_t count = root.size(); count > 0; --count)
      walker->search(std::span(root).first(count));
    EXPECT_EQ(monitor.upper, judge.objective.value().units[0]) << seed;
  }
}

TEST(Packing, PaysForTheLastItemOfAnOddCycleByAConflict) {
  Network cycle{.sizes = std::vector<int>(5, 2)};
  for (int item = 0; item < 5; ++item) {
    cycle.add({item}, {{7, 0}});
    cycle.add({item, (item + 1) % 5}, {{0, 0, 0, kInfinite}});
  }
  Effort effort;
  const Packing packing = Packing::of(cycle, 0, effort).value();
  CliqueCover<1> cover;
  const auto all = cover.select(packing, std::array{0, 1, 2, 3, 4});
  std::vector<PackingBranch> branches;
  cover.find_branches(all, 14, branches);
  EXPECT_TRUE(branches.empty());
  cover.find_branches(all, 13, branches);
  EXPECT_FALSE(branches.empty());
}

TEST(Packing, TestsDensityBeforeItOrdersItemsAndCanBeStopped) {
  constexpr int kItems = 1000;
  Network path{.sizes = std::vector<int>(kItems, 2)};
  for (int item = 0; item < kItems; ++item) {
    path.add({item}, {{1, 0}});
    if (item > 0) path.add({item - 1, item}, {{0, 0, 0, kInfinite}});
  }
  // Of the million ordered pairs, 1998 are rivals.
  Effort whole;
  EXPECT_TRUE(Packing::of(path, 0.0019, whole));
  Effort refused;
  EXPECT_FALSE(Packing::of(path, 0.0021, refused));
  EXPECT_LT(10 * refused.spent(), whole.spent());

  PlainMonitor monitor(path.top);
  BudgetMonitor limited(monitor, whole.spent() / 4);
  Effort stopped(limited);
  EXPECT_FALSE(Packing::of(path, 0, stopped));
  EXPECT_LT(stopped.spent(), whole.spent() / 2);
}

TEST(Packing, RefusesTooManyTuples) {
  EXPECT_THROW(solve_by_packing(generate(GridClass{20, 20, 3, 50}, 1), 1), Error);
}

}  // namespace
}  // namespace arbopt::testing
