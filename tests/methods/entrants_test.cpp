// The bounds that `auto` has beside the papers' methods, each run alone.
#include <gtest/gtest.h>

#include "arbopt/generate.hpp"
#include "methods/helpers.hpp"
#include "plan/auto/turn_shares.hpp"
#include "plan/method_table.hpp"
#include "plan/solve.hpp"

namespace arbopt::testing {
namespace {

/// Groups of Boolean variables, in which two ones cost `both`. The first and the last of a group
/// link it to the next, and the others would rather be 1.
Model groups_of_rivals(int groups, int members, Cost both) {
  Model model;
  for (int variable = 0; variable < groups * members; ++variable) {
    model.add_variable(2);
    const bool is_link = (variable + 1) % members < 2;
    if (!is_link) model.add_costs({variable}, {{10, 0}});
    for (int rival = variable - variable % members; rival < variable; ++rival)
      model.add_costs({rival, variable}, {{0, 0, 0, both}});
    if (variable >= members && variable % members == 0)
      model.add_costs({variable - 1, variable}, {{0, 0, 0, both}});
  }
  return model;
}

Result run_alone(const Model& model, Method method) {
  return solve(model, {.method = method, .simplify = false, .threads = 1});
}

TEST(Cliques, ProveAtTheRootWhatArcConsistencyHasToSearchFor) {
  const Model model = groups_of_rivals(4, 6, kForbidden);
  const Result result = run_alone(model, Method::cliques);
  EXPECT_EQ(result.method, "cliques");
  EXPECT_EQ(result.objective.value().units[0], 4 * 30);
  EXPECT_GE(result.stats.at("cliques"), 4);
  EXPECT_LT(result.stats.at("nodes"), run_alone(model, Method::hbfs).stats.at("nodes"));
}

TEST(Cliques, SayWhenPlainSearchDidTheWork) {
  const Result result = run_alone(groups_of_rivals(4, 6, 30), Method::cliques);
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_FALSE(result.stats.contains("cliques"));
  EXPECT_NE(result.reason.find("plain hbfs"), std::string::npos);
}

TEST(Blocks, ProveByTheSumOfTheirOptima) {
  const Model model = groups_of_rivals(6, 7, 30);
  const Result result = solve(model, {.method = Method::blocks, .simplify = false, .threads = 1});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.reason, "it was asked for");
  EXPECT_EQ(result.objective.value().units[0], 6 * 40);
  EXPECT_GE(result.stats.at("blocks"), 6);
}

TEST(Auto, ReportsPackingUnderItsOwnName) {
  const Result result = solve(generate(AuctionClass{200, 25, 5}, 1), {.threads = 1},
                              {.probe_scale = 1e-4, .elimination_probes = 0, .lp_late_start = 100});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_EQ(result.method, "packing");
}

/// The rivals stay away, and the first steps are too short to decide anything.
Result solve_in_turns(const Model& model) {
  return solve(model, {.threads = 1},
               {.probe_scale = 0.01,
                .elimination_probes = 0,
                .narrow_bits = 0,
                .favourite_probes = 1000,
                .core_late_start = 100,
                .lp_tuple_ratio = 0,
                .lp_head_start = 0});
}

TEST(Auto, GivesAnAllDifferentWithPairCostsTheAssignmentBound) {
  constexpr int kSize = 8;
  for (int seed = 0; seed < 3; ++seed) {
    Rng rng(seed);
    Model model;
    std::vector<int> all;
    while (all.size() < kSize) {
      const int variable = model.add_variable(kSize);
      for (const int other : all)
        model.add_costs({other, variable}, random_table(rng, kSize * kSize));
      all.push_back(variable);
    }
    model.add_all_different(all);
    const Result result = solve_in_turns(model);
    EXPECT_EQ(result.objective, solve(model, {.method = Method::hbfs, .threads = 1}).objective);
    EXPECT_TRUE(result.stats.contains("assignment_problems"));
  }
}

TEST(Auto, UsesTheBoundsForSpinsDespiteAFewOtherFunctions) {
  for (int seed = 0; seed < 3; ++seed) {
    Rng rng(seed);
    constexpr int kSide = 12;
    Model model;
    for (int spin = 0; spin < kSide * kSide; ++spin) {
      model.add_variable(2);
      for (const int other : {spin % kSide > 0 ? spin - 1 : -1, spin - kSide}) {
        const Cost coupling = rng.between(-50, 50);
        if (other >= 0) model.add_costs({other, spin}, {{coupling, 0, 0, coupling}});
      }
    }
    model.add_costs({14, 70, 125}, random_table(rng, 8));
    const int odd = model.add_variable(3);
    for (const int other : {30, 55, 100}) model.add_costs({other, odd}, random_table(rng, 6));
    const Result result = solve_in_turns(model);
    EXPECT_EQ(result.objective, solve(model, {.method = Method::bucket, .threads = 1}).objective);
    EXPECT_NE(result.reason.find("frustrated cycles"), std::string::npos) << result.reason;
  }
}

TEST(Auto, SeesConflictsBehindMovedCostsAndPacksThemFirst) {
  Rng rng(1);
  Model model;
  for (int item = 0; item < 60; ++item) {
    model.add_variable(2);
    for (int other = 0; other < item; ++other) {
      const Cost first = rng.below(5);
      const Cost second = rng.below(5);
      if (rng.chance(0.5))
        model.add_costs({other, item}, {{first + second, first, second, kForbidden}});
    }
  }
  const Result result = solve(model, {.threads = 1});
  EXPECT_EQ(result.objective, solve(model, {.method = Method::hbfs, .simplify = false}).objective);
  EXPECT_EQ(result.method, "packing");
  EXPECT_EQ(result.reason, "the conflicts are many and dense");
}

TEST(Spins, UseFewerThreadsRatherThanLackMemory) {
  Rng rng(1);
  Model model;
  for (int spin = 0; spin < 24; ++spin) {
    model.add_variable(2);
    for (int other = 0; other < spin; ++other) {
      const Cost coupling = rng.between(-9, 9);
      model.add_costs({other, spin}, {{coupling, 0, 0, coupling}});
    }
  }
  const Result judge = solve(model, {.method = Method::hbfs, .threads = 1});
  for (const Bound bound : {Bound::cycles, Bound::semidefinite}) {
    const Result result = solve(
        model, {.method = Method::bb, .bound = bound, .memory_limit = 4 << 20, .threads = 32});
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(result.objective, judge.objective);
  }
}

TEST(Shares, GoToTheEntrantThatForeseesTheEarliestEnd) {
  const Entrant entrant{.method = Method::hbfs};
  const auto record = [&](Cost bound, double work_left) {
    return Record{.entrant = &entrant,
                  .work = 1000,
                  .bound = bound,
                  .history = {{10, bound}, {100, bound}, {1000, bound}},
                  .has_bound = true,
                  .work_left = work_left};
  };
  const Tuning tuning;
  const auto share_of_first = [&](double own, double other) {
    const std::vector records = {record(10, own), record(90, other)};
    return shares_by_promise(tuning)(records[0], records, 100);
  };
  EXPECT_EQ(share_of_first(HUGE_VAL, HUGE_VAL), entrant.least_share);
  EXPECT_NEAR(share_of_first(10'000, HUGE_VAL), 1, 0.01);
  EXPECT_EQ(share_of_first(10, HUGE_VAL), 2 * tuning.favourite_share);
  EXPECT_EQ(share_of_first(10'000, 5000), entrant.least_share);
}

TEST(MethodTable, NamesEachMethodOnce) {
  for (const MethodRow& row : method_table()) EXPECT_EQ(method_named(row.name), row.method);
  for (const std::string_view name : method_names()) EXPECT_EQ(name_of(method_named(name)), name);
}

}  // namespace
}  // namespace arbopt::testing
