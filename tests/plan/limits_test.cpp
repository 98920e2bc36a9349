#include <gtest/gtest.h>

#include <set>

#include "arbopt/analyze.hpp"
#include "arbopt/generate.hpp"
#include "formats/helpers.hpp"
#include "plan/solve.hpp"
#include "simplify/simplified.hpp"
#include "support/plain_monitor.hpp"

namespace arbopt::testing {
namespace {

constexpr std::size_t kMiB = 1 << 20;

/// About 25 MiB with its network, and easy for any search: neighbours only have to differ.
Model long_chain() {
  Model chain;
  chain.add_variable(3);
  for (int i = 1; i < 50'000; ++i) {
    chain.add_costs({i - 1, chain.add_variable(3)}, {{2, 1, 1, 1, 2, 1, 1, 1, 2}});
  }
  return chain;
}

TEST(MemoryLimit, MakesAutoFallBackStepByStep) {
  const Model model = long_chain();
  Tuning cold;
  cold.warm_start = false;
  const auto within = [&](std::size_t mib) {
    return solve(model, {.simplify = false, .memory_limit = mib * kMiB, .threads = 2}, cold);
  };
  EXPECT_HOLDS(error_of([&] { within(28); }), "the memory limit is too small");
  EXPECT_HOLDS(within(40).reason, "a proof needs about");
  EXPECT_HOLDS(within(60).reason, "a proof needs about");
  const Result searched = within(110);
  EXPECT_EQ(searched.status, Status::optimal);
  EXPECT_HOLDS(searched.reason, "room for only one search");
}

TEST(MemoryLimit, LeavesAGreedySolutionWhereNothingElseFits) {
  const Result result = solve(long_chain(), {.memory_limit = 40 * kMiB, .threads = 1});
  EXPECT_TRUE(result.assignment);
}

TEST(MemoryLimit, RefusesAChosenMethodThatCannotBeSetUp) {
  const Options options{.method = Method::btd, .simplify = false, .memory_limit = 60 * kMiB};
  Tuning cold;
  cold.warm_start = false;
  EXPECT_HOLDS(error_of([&] { solve(long_chain(), options, cold); }), "--method btd needs about");
}

TEST(MemoryLimit, CutsSimplificationShortWithoutChangingTheOptimum) {
  const Model model = generate(GridClass{4, 12, 3, 50}, 1);
  const Network network = encode_weighted(model, {}, {}).network;
  const auto optimum_of = [](const Simplified& simplified) {
    Model rest;
    for (const int size : simplified.network().sizes) rest.add_variable(size);
    for (const auto& [scope, table] : simplified.network().functions) rest.add_costs(scope, *table);
    return simplified.lift(solve(rest, {.method = Method::bucket}).assignment.value());
  };
  const Cost optimum = network.cost_of(optimum_of(Simplified(network)));
  std::set<int> variables_left;
  for (std::size_t room = 0; room < 200'000; room += 500) {
    PlainMonitor monitor(network.top);
    Simplified simplified(network, room);
    simplified.reduce(monitor);
    EXPECT_EQ(network.cost_of(optimum_of(simplified)), optimum) << room;
    variables_left.insert(simplified.network().variable_count());
  }
  EXPECT_GT(variables_left.size(), 3);
}

TEST(MemoryLimit, LeavesOtherValuationsAPlainSearchAndAnalysisItsAnswer) {
  const Model model = long_chain();
  const Result result = solve(
      model, {.valuation = Valuation::possibilistic, .memory_limit = 70 * kMiB, .threads = 1});
  EXPECT_EQ(result.status, Status::optimal);
  EXPECT_HOLDS(result.reason, "only a plain search");
  EXPECT_FALSE(analyze(model, {.memory_limit = 28 * kMiB}).elimination.fits);
}

TEST(TimeLimit, StopsEncoding) {
  const Result result = solve(long_chain(), {.time_limit = 0});
  EXPECT_EQ(result.status, Status::unknown);
  EXPECT_HOLDS(result.reason, "being encoded");
}

}  // namespace
}  // namespace arbopt::testing
