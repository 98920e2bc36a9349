#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <numeric>
#include <thread>

#include "differential/trial.hpp"
#include "methods/hbfs/hbfs.hpp"
#include "methods/lp/branch_and_cut.hpp"
#include "methods/lying_lp_solver.hpp"
#include "plan/solve.hpp"
#include "support/judging_monitor.hpp"
#include "support/random_rows.hpp"
#include "util/room.hpp"

namespace arbopt::testing {
namespace {

/// Presolve, cuts and heuristics would leave little to the tree, so each is often turned down.
Settings random_lp_settings(Rng& rng) {
  Settings settings;
  settings.threads = 1;
  settings.seed = rng.next();
  for (const Tunable& row : tunables()) {
    if (row.name.starts_with("lp_") && rng.chance(0.5))
      row.set(settings.tuning, rng.chance(0.7) ? row.least : row.most);
  }
  return settings;
}

template <class Maker>
void hold_to_brute_force(const Maker& maker_for) {
  const std::uint64_t first = from_environment("ARBOPT_SEED", 0);
  std::map<Counter, std::uint64_t> counts;
  for (std::uint64_t seed = first; seed < first + from_environment("ARBOPT_TRIALS", 1000); ++seed) {
    SCOPED_TRACE(::testing::Message() << "ARBOPT_SEED=" << seed);
    Rng rng(seed);
    Network network = random_row_network(rng, rng.between(6, 13), 3);
    const Cost optimum = plant_optimum(network);
    JudgingMonitor monitor(network, optimum);
    ASSERT_NO_THROW(branch_and_cut_with(maker_for(rng), network, random_lp_settings(rng), monitor));
    ASSERT_TRUE(monitor.is_closed());
    ASSERT_EQ(monitor.upper, optimum);
    for (const auto& [counter, count] : monitor.counts) counts[counter] += count;
  }
  for (const Counter counter :
       {Counter::nodes, Counter::pivots, Counter::cuts, Counter::fixed_columns})
    EXPECT_GT(counts[counter], 0);
}

TEST(BranchAndCut, AgreesWithBruteForceOnRows) {
  hold_to_brute_force([](Rng&) { return lp::make_lp_solver; });
}

TEST(BranchAndCut, AgreesWithBruteForceThoughItsLpSolverLies) {
  hold_to_brute_force([](Rng& rng) {
    const double share = rng.pick(std::array{0.1, 0.5, 1.0});
    return [share, &rng](std::span<const double> costs, std::size_t bytes, Effort& effort) {
      return std::make_unique<LyingLpSolver>(lp::make_lp_solver(costs, bytes, effort), share,
                                             rng.next());
    };
  });
}

TEST(BranchAndCut, KeepsAPlantedOptimumOfLargerProblemsWhereverItStops) {
  const std::uint64_t first = from_environment("ARBOPT_SEED", 0);
  int closed = 0;
  for (std::uint64_t seed = first; seed < first + from_environment("ARBOPT_TRIALS", 1000) / 5;
       ++seed) {
    SCOPED_TRACE(::testing::Message() << "ARBOPT_SEED=" << seed);
    Rng rng(seed);
    Network network = random_row_network(rng, rng.between(18, 28), 4);
    PlainMonitor judge(network.top);
    hbfs(network, random_lp_settings(rng), judge);
    network.planted = judge.best;
    JudgingMonitor monitor(network, judge.upper, Work{1} << rng.between(16, 28));
    ASSERT_NO_THROW(branch_and_cut(network, random_lp_settings(rng), monitor));
    closed += monitor.is_closed() ? 1 : 0;
  }
  EXPECT_GT(closed, 0);
}

TEST(BranchAndCut, GoesOnWhenThreadsAndNeighbourhoodsHaveNoRoomForTheirFactors) {
  constexpr std::size_t kMemory = 64 << 20;
  std::atomic<int> refusals = 0;
  // Only a lone thread's main search has so much.
  const auto make_solver = [&](std::span<const double> costs, std::size_t bytes, Effort& effort) {
    if (bytes > kMemory / 6) return lp::make_lp_solver(costs, bytes, effort);
    ++refusals;
    throw OutOfRoom();
  };
  for (const int threads : {1, 4}) {
    refusals = 0;
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
      SCOPED_TRACE(::testing::Message() << threads << " threads, seed " << seed);
      Rng rng(seed);
      const Network network = random_row_network(rng, 24, 4);
      Settings settings = random_lp_settings(rng);
      PlainMonitor judge(network.top);
      hbfs(network, settings, judge);
      settings.threads = threads;
      settings.memory_bytes = kMemory;
      JudgingMonitor monitor(network, judge.upper);
      branch_and_cut_with(make_solver, network, settings, monitor);
      ASSERT_TRUE(monitor.is_closed());
    }
    EXPECT_GT(refusals, 0) << threads << " threads";
  }
}

/// Jobs for agents with little room, where the cheap agent is the one that a job fills most.
Model tight_assignment(int agents, int jobs, std::uint64_t seed) {
  Rng rng(seed);
  Model model;
  std::vector<int> scope;
  std::vector loads(agents, std::vector(jobs, std::vector<std::int64_t>(agents)));
  for (int job = 0; job < jobs; ++job) {
    std::vector<Cost> costs;
    for (int agent = 0; agent < agents; ++agent)
      costs.push_back(60 - (loads[agent][job][agent] = rng.between(1, 40)) + rng.below(12));
    model.add_costs({scope.emplace_back(model.add_variable(agents))}, {costs});
  }
  for (const auto& weights : loads)
    model.add_linear(scope, weights, Relation::at_most, 16 * jobs / agents);
  return model;
}

TEST(BranchAndCut, RepeatsExactlyAndPrintsNothingBesideOtherSolves) {
  const Model model = tight_assignment(4, 20, 1);
  std::array<Result, 3> results;
  ::testing::internal::CaptureStdout();
  {
    std::vector<std::jthread> threads;
    for (Result& result : results)
      threads.emplace_back([&] { result = solve(model, {.method = Method::lp, .threads = 1}); });
  }
  EXPECT_EQ(::testing::internal::GetCapturedStdout(), "");
  EXPECT_EQ(results[0].status, Status::optimal);
  EXPECT_GT(results[0].stats.at("pivots"), 0);
  for (const Result& result : results) {
    EXPECT_EQ(result.stats, results[0].stats);
    EXPECT_EQ(result.assignment, results[0].assignment);
  }
}

TEST(BranchAndCut, ProvesAPigeonholeOfRowsWithoutANode) {
  constexpr int kHoles = 20;
  Model model;
  std::vector<int> pigeons;
  while (pigeons.size() <= kHoles) pigeons.push_back(model.add_variable(kHoles));
  for (int hole = 0; hole < kHoles; ++hole) model.add_among(pigeons, {hole}, 0, 1);
  const Result result = solve(model, {.threads = 1}, {.value_symmetry = false});
  EXPECT_EQ(result.status, Status::infeasible);
  EXPECT_EQ(result.method, "lp");
  EXPECT_EQ(result.stats.at("nodes"), 0);
}

TEST(BranchAndCut, NamesTheMemoryThatItWouldNeed) {
  try {
    solve(tight_assignment(40, 200, 1), {.method = Method::lp, .memory_limit = 24 << 20});
    ADD_FAILURE() << "it was not refused";
  } catch (const Error& error) {
    EXPECT_NE(std::string(error.what()).find("--method lp needs about"), std::string::npos)
        << error.what();
  }
}

TEST(BranchAndCut, LeavesALoneKnapsackToDynamicProgramming) {
  Rng rng(1);
  Model model;
  std::vector<int> scope;
  std::vector<std::vector<std::int64_t>> weights;
  for (int item = 0; item < 300; ++item) {
    weights.push_back({0, rng.between(1, 1000)});
    model.add_costs({scope.emplace_back(model.add_variable(2))}, {{weights.back()[1] + 100, 0}});
  }
  model.add_linear(scope, weights, Relation::at_most, 50'000);
  const Result result = solve(model, {.threads = 1});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_GT(result.stats.at("knapsack_states"), 0);
  EXPECT_FALSE(result.stats.contains("lp_calls"));
}

}  // namespace
}  // namespace arbopt::testing
