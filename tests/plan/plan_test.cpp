#include <gtest/gtest.h>

#include <cstdlib>
#include <future>

#include "plan/automatic.hpp"
#include "plan/components.hpp"
#include "plan/pipeline.hpp"
#include "plan/solve.hpp"
#include "plan/turns.hpp"
#include "search/frontier.hpp"
#include "support/medium_problem.hpp"
#include "support/plain_monitor.hpp"
#include "support/random_problem.hpp"

namespace arbopt::testing {
namespace {

/// With the sign that makes smaller better.
Cost badness(const std::optional<Objective>& objective, Sense sense) {
  return objective.value_or(Objective{{kInfinite}}).units[0] * (sense == Sense::minimize ? 1 : -1);
}

Cost optimum_of(const Model& model) {
  return badness(solve(model, {.method = Method::bucket, .threads = 1}).objective, model.sense());
}

void expect_sound(const Result& result, Cost optimum) {
  EXPECT_NE(result.status, Status::infeasible);
  EXPECT_LE(badness(result.bound, result.sense), optimum);
  if (result.status == Status::optimal) {
    EXPECT_EQ(badness(result.objective, result.sense), optimum);
  }
}

/// Goes straight to the turns, which problems of this size would otherwise never reach.
Result solve_in_turns(const Model& model, const Options& options) {
  return solve_with(model, options,
                    [](const Encoding& encoding, const Settings& settings, Monitor& monitor) {
                      Frontier frontier({Subproblem{}}, settings.memory_bytes);
                      solve_automatically_from(frontier, encoding.network, settings, monitor);
                    });
}

TEST(Stops, LeaveEveryMethodWithAValidBound) {
  const char* trials = std::getenv("ARBOPT_TRIALS");
  const int models = (trials != nullptr ? std::atoi(trials) : 1000) / 25;
  int stopped = 0;
  for (int seed = 0; seed < models && !HasFailure(); ++seed) {
    const Model model = medium_model(seed);
    const Cost optimum = optimum_of(model);
    Rng rng(seed);
    for (const MethodRow& row : method_table()) {
      Options options{.method = row.method,
                      .simplify = rng.chance(0.3),
                      .threads = rng.between(1, 3),
                      .seed = rng.next()};
      if (!row.bounds.empty()) options.bound = rng.pick(row.bounds);
      const int spends = rng.below(2 << rng.below(7));
      SCOPED_TRACE(::testing::Message()
                   << "model " << seed << ", " << name_of(row.method) << ", stop " << spends);
      const Result result =
          solve_with(model, options,
                     [&](const Encoding& encoding, const Settings& settings, Monitor& monitor) {
                       StopAfter stopping(monitor, spends);
                       run_pipeline(row, encoding.network, settings, stopping);
                     });
      expect_sound(result, optimum);
      stopped += result.status != Status::optimal;
    }
  }
  EXPECT_GT(stopped, 2 * models);
}

TEST(Automatic, AgreesWithEliminationAndSaysWhatClosedTheGap) {
  for (int seed = 0; seed < 30; ++seed) {
    const Model model = medium_model(seed);
    for (const Result& result :
         {solve(model, {.simplify = false, .threads = 1}), solve_in_turns(model, {.threads = 1})}) {
      EXPECT_EQ(result.status, Status::optimal);
      EXPECT_EQ(badness(result.objective, result.sense), optimum_of(model)) << seed;
      EXPECT_NE(result.method, "auto");
    }
  }
}

TEST(Automatic, OneThreadRepeatsExactly) {
  const Model model = generate(MaxCspClass{30, 5, 110, 16}, 1);
  const Result first = solve(model, {.threads = 1});
  const Result second = solve(model, {.threads = 1});
  EXPECT_GT(first.stats.at("neighbourhoods"), 0) << "it must get as far as the turns";
  EXPECT_EQ(first.assignment, second.assignment);
  EXPECT_EQ(first.method, second.method);
  EXPECT_EQ(first.stats, second.stats);
}

TEST(Automatic, StopsAtTheGap) {
  const Result result = solve(generate(GridClass{30, 30, 6, 100}, 1), {.gap = 0.4, .threads = 1});
  EXPECT_EQ(result.status, Status::feasible);
  EXPECT_GE(badness(result.bound, result.sense) * 10, badness(result.objective, result.sense) * 6);
}

TEST(Components, CloseTheGapWhenEachCostsNothing) {
  const Network network{.sizes = {2, 2}, .constant = 7, .top = 100};
  PlainMonitor monitor(network.top);
  const auto solve_part = [](const Network& /*part*/, Monitor& own) {
    own.report_solution({0}, 0);
    own.report_exhausted();
  };
  solve_by_components(network, solve_part, monitor);
  EXPECT_EQ(monitor.upper, 7);
  EXPECT_EQ(monitor.lower, 7);
}

TEST(Search, IsNotLimitedByTheCallStack) {
  constexpr int kLength = 100'000;
  Model chain;
  for (int i = 0; i < kLength; ++i) chain.add_variable(3);
  for (int i = 1; i < kLength; ++i) chain.add_costs({i - 1, i}, {{1, 0, 0, 0, 1, 0, 0, 0, 1}});
  Tuning tuning;
  tuning.dominance = tuning.elimination = tuning.warm_start = false;
  for (const Method method : {Method::bb, Method::hbfs}) {
    const Result result = solve(chain, {.method = method, .simplify = false, .threads = 1}, tuning);
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(badness(result.objective, result.sense), 0);
    EXPECT_GT(result.stats.at("nodes"), kLength / 4);
  }
}

TEST(Frontier, TurnsDepthFirstWhenItsMemoryIsUsedUp) {
  Frontier frontier({{5}, {1}, {9}, {7}}, 0);
  for (const Cost expected : {7, 9, 1, 5}) {
    EXPECT_EQ(frontier.bound(), expected == 5 ? 5 : 1);
    const auto loan = frontier.borrow(100);
    if (!loan) FAIL();
    EXPECT_EQ((*loan)->bound, expected);
    std::vector<Subproblem> nothing;
    frontier.give_back(*loan, nothing);
  }
  EXPECT_EQ(frontier.bound(), kInfinite);
}

TEST(Turns, ShareWorkAsThePolicySays) {
  std::array<int, 2> steps{};
  const auto entrant = [&](int index) {
    return Entrant{Method::hbfs, "", [&steps, index](Monitor& monitor) {
                     while (monitor.spend(100'000)) {
                       if (++steps[index] == 9000) monitor.report_exhausted();
                     }
                   }};
  };
  const std::vector entrants = {entrant(0), entrant(1)};
  PlainMonitor monitor(10);
  take_turns(
      entrants,
      [&](const Record& own, auto, Cost) { return own.entrant == entrants.data() ? 1.0 : 3.0; }, 1,
      monitor);
  EXPECT_EQ(steps[1], 9000);
  EXPECT_NEAR(steps[0], 3000, 500);
}

TEST(Threads, AFailureOfOneEntrantEndsAll) {
  const std::vector<Entrant> entrants = {
      {Method::hbfs, "",
       [](Monitor& monitor) {
         while (monitor.spend(100'000)) {
         }
       }},
      {Method::btd, "", [](Monitor&) { throw Error("broken"); }}};
  PlainMonitor monitor(10);
  EXPECT_THROW(take_turns(
                   entrants, [](auto&, auto, Cost) { return 1.0; }, 2, monitor),
               Error);
}

TEST(Threads, GiveTheSameOptimum) {
  for (int seed = 0; seed < 12; ++seed) {
    const Model model = medium_model(seed);
    const int threads = 2 + seed % 3;
    for (const Result& result :
         {solve(model, {.method = Method::hbfs, .simplify = false, .threads = threads}),
          solve_in_turns(model, {.threads = threads})}) {
      EXPECT_EQ(result.status, Status::optimal);
      EXPECT_EQ(badness(result.objective, result.sense), optimum_of(model)) << seed;
    }
  }
}

TEST(Threads, AllEntrantsAndSplitTablesAgreeWithOneThread) {
  const Model wide = generate(MaxCspClass{30, 5, 110, 16}, 1);
  EXPECT_EQ(solve(wide, {.threads = 3}).objective, solve(wide, {.threads = 1}).objective);
  const Model grid = generate(GridClass{20, 20, 2, 100}, 1);
  const Result split = solve(grid, {.method = Method::bucket, .simplify = false, .threads = 3});
  EXPECT_EQ(split.objective, solve(grid, {.threads = 1}).objective);
}

TEST(Threads, SeparateRunsShareNothing) {
  std::vector<std::future<Result>> runs(8);
  for (int seed = 0; seed < runs.size(); ++seed) {
    runs[seed] = std::async(std::launch::async,
                            [seed] { return solve(medium_model(seed), {.threads = 1}); });
  }
  for (int seed = 0; seed < runs.size(); ++seed) {
    EXPECT_EQ(runs[seed].get().stats, solve(medium_model(seed), {.threads = 1}).stats);
  }
}

}  // namespace
}  // namespace arbopt::testing
