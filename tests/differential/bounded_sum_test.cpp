// Bounds on sums, and the estimates that go with them, against brute force.
#include "sums/bounded_sum.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <numeric>

#include "differential/trial.hpp"
#include "eliminate/real_algebra.hpp"
#include "questions/best_assignment.hpp"
#include "questions/question.hpp"
#include "sums/importance_sampling.hpp"
#include "sums/mean_field.hpp"
#include "support/tangled_factors.hpp"

namespace arbopt::testing {
namespace {

/// Unlike the encoding, this leaves sparse tables as they are.
FactorNetwork plain_factors(Problem problem) {
  problem.entries = Entries::log_factors;
  const Model model = problem.model();
  FactorNetwork network{problem.sizes, {}, 1.5};
  for (const Function& function : model.functions())
    network.functions.push_back({function.scope, function.factors});
  return network;
}

struct Enumerated {
  double log_sum = -HUGE_VAL;
  Assignment solution;  // the last
};

Enumerated enumerate_factors(const FactorNetwork& network) {
  Enumerated truth;
  for_each_assignment(network.sizes, [&](const Assignment& assignment) {
    const double product = log_product(network, assignment);
    truth.log_sum = log_of_sum(truth.log_sum, product);
    if (product > -HUGE_VAL) truth.solution = assignment;
  });
  return truth;
}

void expect_mean_field_rises(const LogTree& tree, std::size_t cells, const Enumerated& truth,
                             std::map<std::string, int>& seen) {
  Effort effort;
  Assignment solution;
  for (const int variable : tree.tree.original) solution.push_back(truth.solution[variable]);
  MeanField field(tree, cells, Distributions(solution.size()), solution, effort);
  double last = log_product(tree.network, truth.solution);
  for (int round = 0; round < 3; ++round) {
    const double bound = field.improve();
    EXPECT_LE(bound, truth.log_sum);
    EXPECT_GE(bound, last - 1e-4);
    seen["mean field gains"] += round > 0 && bound > last + 0.01;
    last = bound;
  }
}

TEST(BoundedSum, EveryPassHolds) {
  const std::uint64_t first = from_environment("ARBOPT_SEED", 0);
  const std::uint64_t trials = from_environment("ARBOPT_TRIALS", 300);
  std::map<std::string, int> seen;
  for (std::uint64_t seed = first; seed < first + trials && !HasFailure(); ++seed) {
    SCOPED_TRACE("ARBOPT_SEED=" + std::to_string(seed));
    Rng rng(seed);
    const FactorNetwork network = plain_factors(tangled_factors(rng, seed % 16 == 0 ? 4100 : 200));
    const Enumerated truth = enumerate_factors(network);
    const double trivial = trivial_log_upper(network);
    EXPECT_GE(trivial, truth.log_sum);
    if (trivial == -HUGE_VAL) continue;
    std::vector<int> order(network.sizes.size());
    std::iota(order.begin(), order.end(), 0);
    Effort effort;
    const LogTree tree(network, order, effort);
    const std::size_t cells = rng.pick(std::array{1, 4, 16, 64, 1 << 20});
    const WeightedPlan plan(tree.tables, cells, effort);
    WeightedBuckets buckets(tree.tables, plan, {}, effort);
    const double loosest = buckets.tighten();
    for (int pass = 0; pass < 4; ++pass) buckets.tighten();
    const double bound = buckets.settle() + buckets.margin(tree.magnitude);
    EXPECT_GE(bound, truth.log_sum);
    const bool has_long = tree.long_functions.item_count() > 0;
    seen["long"] += has_long;
    seen["passes gain"] += bound < loosest - 0.01;
    seen["zero"] += bound == -HUGE_VAL;
    if (truth.log_sum == -HUGE_VAL) continue;
    EXPECT_TRUE(plan.has_splits || has_long || bound < truth.log_sum + 1e-6);
    expect_mean_field_rises(tree, cells, truth, seen);

    // No sample weighs more than the bound, so by Chernoff a miss is out of the question.
    if (bound > truth.log_sum + 1 || seed % 4 != 0) continue;
    ImportanceSamples samples(tree);
    while (samples.count() < 2000) samples.draw(buckets, rng, effort);
    EXPECT_NEAR(samples.log_sum(), truth.log_sum, 0.3);
    seen["samples"] += plan.has_splits;
  }
  for (const char* path : {"long", "passes gain", "zero", "mean field gains", "samples"})
    EXPECT_TRUE(trials < 300 || seen[path] > 0) << path;
}

/// Too wide for the memory that the test gives, but not for an exact sum.
Model wide_factor_grid(Rng& rng, double strength, double zeros) {
  constexpr int kSide = 12;
  Model model(Entries::log_factors);
  for (int v = 0; v < kSide * kSide; ++v) model.add_variable(2);
  const auto couple = [&](int a, int b) {
    FactorTable table{.entries = std::vector<double>(4)};
    for (double& entry : table.entries) entry = strength * (2 * rng.fraction() - 1);
    if (rng.chance(zeros)) table.entries[rng.between(1, 3)] = -HUGE_VAL;
    model.add_factors({a, b}, table);
  };
  for (int v = 0; v < kSide * kSide; ++v) {
    if (v % kSide > 0) couple(v - 1, v);
    if (v >= kSide) couple(v - kSide, v);
  }
  return model;
}

TEST(BoundedSum, WideGridsUnderEveryLimit) {
  Rng rng(from_environment("ARBOPT_SEED", 1));
  for (const auto& [strength, zeros] : {std::pair(1.0, 0.0), {1.0, 0.2}, {690.0, 0.1}}) {
    const Model model = wide_factor_grid(rng, strength, zeros);
    const SumResult truth = marginals(model, {.threads = 1});
    ASSERT_EQ(truth.status, SumStatus::exact);
    const FactorNetwork network = encode_sum(model, {}, {}).network;
    for (const int calls : {0, 3, 30, 100, 300, 1 << 30}) {
      Settings settings{{.threads = 1}, 400'000};
      settings.tuning.stop_after = calls;
      SumMonitor monitor(settings, {});
      const SumEstimate found = bounded_sum(
          network, {50'000'000, true, {}, assignment_finder(settings, monitor)}, settings, monitor);
      const SumResult heard = monitor.result();
      EXPECT_LE(heard.log_lower, truth.log_lower);
      EXPECT_GE(heard.log_upper, truth.log_upper);
      EXPECT_TRUE(std::isfinite(heard.log_upper));
      if (calls < 1 << 30) continue;
      EXPECT_FALSE(found.is_exact);
      EXPECT_GT(heard.stats.at("samples"), 0);
      EXPECT_LT(found.log_upper - found.log_lower, 10 * strength);
      if (strength > 1) continue;
      EXPECT_NEAR(found.log_sum.value_or(0), truth.log_lower, 0.5);
      for (int v = 0; v < network.variable_count(); ++v)
        EXPECT_NEAR(found.marginals.at(v)[0], truth.marginals[v][0], 0.2);
    }
  }
}

}  // namespace
}  // namespace arbopt::testing
