#include <gtest/gtest.h>

#include <future>
#include <numeric>
#include <set>
#include <utility>

#include "methods/blocks/block_bound.hpp"
#include "methods/hbfs/hbfs.hpp"
#include "methods/lp/branch_and_cut.hpp"
#include "plan/auto/automatic.hpp"
#include "plan/pipeline.hpp"
#include "plan/solve.hpp"
#include "run/stand_in_monitors.hpp"
#include "run/turns.hpp"
#include "search/by_components.hpp"
#include "search/frontier.hpp"
#include "support/medium_problem.hpp"
#include "support/plain_monitor.hpp"
#include "support/random_problem.hpp"
#include "support/random_rows.hpp"

namespace arbopt::testing {
namespace {

/// With the sign that makes smaller better.
Cost badness(const std::optional<Objective>& objective, Sense sense) {
  return objective.value_or(Objective{{kInfinite}}).units[0] * (sense == Sense::minimize ? 1 : -1);
}

Cost optimum_of(const Model& model) {
  return badness(solve(model, {.method = Method::bucket, .threads = 1}).objective, model.sense());
}

/// Goes straight to the turns, which problems of this size would otherwise never reach.
Result solve_in_turns(const Model& model, const Options& options) {
  return solve_with(model, options,
                    [](const Encoding& encoding, const Settings& settings, Monitor& monitor) {
                      Frontier frontier({Subproblem{}}, settings.memory_bytes);
                      solve_automatically_from(frontier, encoding.network, settings, monitor);
                    });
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

TEST(Tuning, EitherEndOfTheRangesOfSearchGivesTheOptimum) {
  const std::set<std::string_view> names = {
      "largest_unsplit_domain", "branching_candidates", "longest_dive",
      "backtracks_per_dive",    "quick_sweeps",         "idle_rounds",
      "drift_chance",           "first_component_work", "shortest_turn"};
  for (int seed = 0; seed < 6; ++seed) {
    Tuning tuning;
    for (const Tunable& row : tunables()) {
      if (names.contains(row.name)) row.set(tuning, seed % 2 == 0 ? row.least : row.most);
    }
    const Model model = medium_model(seed);
    for (const Method method : {Method::automatic, Method::bb, Method::hbfs, Method::btd}) {
      const Result result = solve(model, {.method = method, .threads = 1}, tuning);
      EXPECT_EQ(result.status, Status::optimal);
      EXPECT_EQ(badness(result.objective, result.sense), optimum_of(model)) << seed;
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
  solve_by_components(network, {}, solve_part, monitor);
  EXPECT_EQ(monitor.upper, 7);
  EXPECT_EQ(monitor.lower, 7);
}

TEST(Blocks, GiveABoundThatIsValidAndOftenTight) {
  int tight = 0;
  for (int seed = 0; seed < 100; ++seed) {
    // Cliques of six in a row, each sharing one or two variables with the next.
    Rng rng(seed);
    Model model;
    for (int i = 0; i < 26; ++i) model.add_variable(3);
    for (int first = 0; first + 6 <= 26; first += rng.between(4, 5)) {
      for (int pair = 0; pair < 36; ++pair) {
        if (pair / 6 >= pair % 6) continue;
        std::vector<Cost> costs(9);
        for (Cost& cost : costs) cost = rng.chance(0.6) ? rng.between(1, 9) : 0;
        model.add_costs({first + pair / 6, first + pair % 6}, {costs});
      }
    }
    const Network network = encode_weighted(model, {}, {}).network;
    const Assignment best = solve(model, {.method = Method::bucket}).assignment.value();
    const Cost optimum = network.cost_of(best);
    PlainMonitor monitor(network.top);
    if (seed % 2 == 0) monitor.report_solution(best, optimum + seed % 4);
    const Assignment known = monitor.best;
    Ordering order{std::vector<int>(26)};
    std::iota(order.variables.begin(), order.variables.end(), 0);
    Frontier frontier({}, 0);
    const Settings settings{{.threads = 1}};
    take_all_turns(Method::blocks, enter_blocks({network, order, frontier}, settings), settings,
                   monitor);
    EXPECT_LE(monitor.lower, optimum) << seed;
    EXPECT_EQ(monitor.best, known);
    tight += 3 * monitor.lower > 2 * optimum;
  }
  EXPECT_GT(tight, 50);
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
      [&](const Record& own, auto, Cost) { return own.entrant == entrants.data() ? 1.0 : 3.0; },
      {{.threads = 1}}, monitor);
  EXPECT_EQ(steps[1], 9000);
  EXPECT_NEAR(steps[0], 3000, 500);
}

TEST(Threads, SharesHoldAmongEntrantsWithSeveralWorkers) {
  std::array<std::atomic<int>, 2> steps{};
  const auto entrant = [&](int side) {
    const auto run = [&steps, side](Monitor& monitor) {
      while (monitor.spend(100'000)) {
        if (++steps[side] == 90'000) monitor.report_exhausted();
      }
    };
    return Entrant{.method = Method::hbfs, .run = run, .workers = 2};
  };
  const std::vector entrants = {entrant(0), entrant(1), entrant(1), entrant(1), entrant(1)};
  PlainMonitor monitor(10);
  take_turns(
      entrants,
      [&](const Record& own, auto, Cost) { return own.entrant == entrants.data() ? 2.0 : 0.05; },
      {{.threads = 2}}, monitor);
  EXPECT_GE(steps[0], 90'000);
  EXPECT_NEAR(steps[1], 9000, 3000);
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
                   entrants, [](auto&, auto, Cost) { return 1.0; }, {{.threads = 2}}, monitor),
               Error);
}

TEST(Threads, AFailureOfOneWorkerOfHbfsEndsAll) {
  const Network network = encode_weighted(medium_model(2), {}, {}).network;
  PlainMonitor plain(network.top);
  bool has_failed = false;
  const auto fail_once = [&](const Assignment& /*solution*/) {
    if (!std::exchange(has_failed, true)) throw Error("broken");
  };
  SideSolve monitor(plain, network.top, fail_once, {.has_statistics = false});
  EXPECT_THROW(hbfs(network, {{.threads = 3}}, monitor), Error);
  EXPECT_FALSE(monitor.is_decided()) << "its subproblem is still open";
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

TEST(Threads, ShareTheNodesOfBranchAndCut) {
  for (int seed = 0; seed < 40; ++seed) {
    Rng rng(seed);
    const Network network = random_row_network(rng, 40, 3);
    std::vector<Cost> optima;
    for (const int threads : {1, 3}) {
      PlainMonitor plain(network.top);
      SideSolve monitor(plain, network.top, {}, {.has_statistics = false});
      Settings settings{{.threads = threads}};
      settings.tuning.lp_cut_rounds = 0;
      branch_and_cut(network, settings, monitor);
      EXPECT_TRUE(monitor.is_decided());
      optima.push_back(monitor.upper_bound());
    }
    EXPECT_EQ(optima[0], optima[1]) << seed;
  }
}

TEST(Threads, AllEntrantsAndSplitTablesAgreeWithOneThread) {
  const Model wide = generate(MaxCspClass{30, 5, 110, 16}, 1);
  EXPECT_EQ(solve(wide, {.threads = 3}).objective, solve(wide, {.threads = 1}).objective);
  const Model grid = generate(GridClass{20, 20, 2, 100}, 1);
  const Result split = solve(grid, {.method = Method::bucket, .simplify = false, .threads = 3});
  EXPECT_EQ(split.objective, solve(grid, {.threads = 1}).objective);
}

TEST(Threads, ShareOneMiniBucketSearch) {
  for (int seed = 0; seed < 12; ++seed) {
    const Model model = medium_model(seed);
    const Result result = solve(model, {.method = Method::and_or,
                                        .bound = Bound::mini_bucket,
                                        .i_bound = 3 + seed % 2,
                                        .simplify = false,
                                        .threads = 2 + seed % 3});
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_EQ(badness(result.objective, result.sense), optimum_of(model)) << seed;
  }
}

TEST(Threads, ACrewFinishesEachTaskAndPassesOnAFailure) {
  Crew crew(3);
  Effort effort;
  std::vector<int> steps(5);
  crew.share(
      5, [&](int task) { return Work{++steps[task] < 1000 * task}; }, effort);
  EXPECT_EQ(steps, (std::vector{1, 1000, 2000, 3000, 4000}));
  const auto fail = [](int task) -> Work { return task == 0 ? throw Error("broken") : 1; };
  EXPECT_THROW(crew.share(3, fail, effort), Error);
}

TEST(Threads, ACrewStopsWhileItsLeaderHasNoTask) {
  PlainMonitor plain(1);
  StopAfter stopping(plain, 5);
  Effort effort(stopping);
  const auto leader = std::this_thread::get_id();
  std::atomic<bool> is_helped = false;
  const auto step = [&](int /*task*/) {
    if (std::this_thread::get_id() != leader) {
      is_helped = true;
      return Work{1};
    }
    while (!is_helped) std::this_thread::yield();
    return Work{0};
  };
  Crew(2).share(2, step, effort);
  EXPECT_TRUE(effort.stopped());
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
