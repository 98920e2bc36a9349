// Marginal MAP against brute force.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include "differential/trial.hpp"
#include "eliminate/real_algebra.hpp"
#include "questions/query/solve_query.hpp"
#include "support/random_constraint.hpp"
#include "support/tangled_factors.hpp"

namespace arbopt::testing {
namespace {

struct QueryTrial : Trial {
  std::vector<int> query;
};

Problem random_query_problem(Rng& rng, int assignments) {
  if (rng.chance(0.7)) return tangled_factors(rng, assignments);
  Problem problem = random_problem(rng, assignments);
  problem.entries = Entries::factors;
  problem.bound.reset();
  const auto fit = [](Cost& cost) { cost = cost == kForbidden ? cost : cost % 4830; };
  for (ProblemFunction& function : problem.functions) {
    std::ranges::for_each(function.table.entries, fit);
    if (function.table.otherwise) fit(*function.table.otherwise);
  }
  return problem;
}

QueryTrial random_query_trial(std::uint64_t seed) {
  Rng rng(seed);
  QueryTrial trial{{random_query_problem(rng, seed % 25 == 0 ? 4100 : 400)}};
  if (rng.chance(0.15)) add_random_constraints(rng, trial.problem);
  const std::vector<int>& sizes = trial.problem.sizes;
  std::vector<int> variables(sizes.size());
  std::iota(variables.begin(), variables.end(), 0);
  rng.shuffle(variables);
  trial.query.assign(variables.begin(), variables.begin() + rng.between(0, std::ssize(sizes)));

  Options& options = trial.options;
  while (!sizes.empty() && rng.chance(0.25)) {
    const int variable = rng.pick(variables);
    options.observations.push_back({variable, rng.below(sizes[variable])});
  }
  options.simplify = rng.chance(0.7);
  options.threads = rng.chance(0.1) ? 2 : 1;
  options.seed = seed;
  if (rng.chance(0.1)) options.gap = rng.pick(std::array{0.01, 0.2, 2.0});
  if (rng.chance(0.05)) options.method = Method::bucket;
  trial.tuning.small_domain = rng.pick(std::array{0, kSmallDomain});
  if (rng.chance(0.1)) {
    rng.shuffle(variables);
    options.order = variables;
  } else if (rng.chance(0.15)) {
    options.memory_limit = rng.pick(std::array{5000, 30'000, 300'000});
  } else {
    trial.tuning.tabulated_cells = rng.pick(std::array{0, 8, 256});
  }
  if (rng.chance(0.15)) trial.tuning.stop_after = rng.below(8);
  if (rng.chance(0.8)) {
    trial.tuning.query_cheap_work = 0;
    trial.tuning.query_elimination_ratio = rng.pick(std::array{0.0, 0.0, 0.0, 0.1});
    trial.tuning.query_first_bound_work = 0;
    trial.tuning.query_most_bound_work = rng.pick(std::array{0.0, 0.0, 1e15});
    trial.tuning.query_kept_bits = rng.pick(std::array{0.0, 24.0, 24.0});
  }
  return trial;
}

/// The logarithms of the sums that are not zero.
std::map<std::vector<int>, double> sums_by_query(const QueryTrial& trial, const Model& model) {
  std::map<std::vector<int>, double> sums;
  std::vector<int> values;
  for_each_solution(trial, model, [&](const Assignment& assignment, const Objective& objective) {
    values.clear();
    for (const int variable : trial.query) values.push_back(assignment[variable]);
    double& sum = sums.try_emplace(values, -HUGE_VAL).first->second;
    sum = log_of_sum(sum, objective.value);
  });
  return sums;
}

void expect_true_answer(const QueryResult& result, const QueryTrial& trial, const Model& model) {
  const auto sums = sums_by_query(trial, model);
  double best = -HUGE_VAL;
  for (const auto& [values, sum] : sums) best = std::max(best, sum);
  const double rounding = 1e-9 + (sums.empty() ? 0 : 1e-13 * std::abs(best));
  const bool is_solved = result.status == Status::optimal || result.status == Status::feasible;
  EXPECT_EQ(result.sense, Sense::maximize);
  EXPECT_FALSE(result.assignment);
  ASSERT_EQ(result.query.has_value(), is_solved);
  ASSERT_EQ(result.objective.has_value(), is_solved);
  EXPECT_TRUE(result.status != Status::infeasible || sums.empty());
  EXPECT_TRUE(!result.bound || result.bound->value >= best - result.tolerance - rounding);
  const bool may_stop = trial.tuning.stop_after || trial.options.memory_limit;
  EXPECT_TRUE(may_stop || result.status != Status::unknown) << result.reason;
  if (!is_solved) return;
  ASSERT_TRUE(sums.contains(*result.query));
  const double found = result.objective->value;
  EXPECT_NEAR(found, sums.at(*result.query), rounding + 1e-13 * std::abs(found));
  ASSERT_TRUE(result.bound);
  if (result.status == Status::optimal) {
    EXPECT_EQ(result.bound->value, found);
  } else if (!may_stop) {
    EXPECT_GT(trial.options.gap, 0);
    EXPECT_LE(result.bound->value - found, trial.options.gap * std::abs(found) + rounding);
  }
}

TEST(Query, AgreesWithBruteForce) {
  const std::uint64_t first = from_environment("ARBOPT_SEED", 0);
  const std::uint64_t trials = from_environment("ARBOPT_TRIALS", 800);
  std::map<std::string, int> seen;
  for (std::uint64_t seed = first; seed < first + trials && !HasFailure(); ++seed) {
    const QueryTrial trial = random_query_trial(seed);
    const Model model = trial.problem.model();
    const QueryResult result = solve_query(model, trial.query, trial.options, trial.tuning);
    expect_true_answer(result, trial, model);
    if (HasFailure()) ADD_FAILURE() << "ARBOPT_SEED=" << seed << "\n" << trial.problem.describe();
    ++seen[std::string(name_of(result.status))];
    ++seen[result.method];
    for (const auto& [counter, count] : result.stats)
      seen[counter] += count > 0 && result.method == "and-or";
  }
  for (const char* path : {"optimal", "feasible", "infeasible", "unknown", "bucket", "and-or",
                           "nodes", "subproblems", "cache_hits", "moves", "helper_variables"}) {
    EXPECT_TRUE(trials < 800 || seen[path] > 0) << path;
  }
}

Model random_factor_strip(Rng& rng, int rows, int columns) {
  Model model(Entries::factors);
  for (int v = 0; v < rows * columns; ++v) model.add_variable(2);
  const auto couple = [&](int a, int b) {
    FactorTable table{.entries = std::vector<double>(4)};
    for (double& entry : table.entries) entry = std::exp(4 * rng.fraction());
    if (rng.chance(0.05)) table.entries[rng.between(1, 3)] = 0;
    model.add_factors({a, b}, table);
  };
  for (int v = 0; v < rows * columns; ++v) {
    if (v % columns > 0) couple(v - 1, v);
    if (v >= columns) couple(v - columns, v);
  }
  return model;
}

// Too large for brute force, and large enough for the search to pause and to use its cache.
TEST(Query, SearchAgreesWithEliminationAndCount) {
  const std::uint64_t first = from_environment("ARBOPT_SEED", 0);
  for (std::uint64_t seed = first; seed < first + from_environment("ARBOPT_TRIALS", 800) / 80;
       ++seed) {
    SCOPED_TRACE("ARBOPT_SEED=" + std::to_string(seed));
    Rng rng(seed);
    const Model model = random_factor_strip(rng, 12, 4);
    std::vector<int> query;
    const double share = rng.pick(std::array{0.2, 0.5, 0.8});
    for (int v = 0; v < model.variables().size(); ++v) {
      if (rng.chance(share)) query.push_back(v);
    }
    const QueryResult eliminated =
        solve_query(model, query, {.method = Method::bucket, .threads = 1});
    ASSERT_EQ(eliminated.status, Status::optimal);
    const double best = eliminated.objective->value;
    for (const int calls : {20, 60, 1 << 30}) {
      Tuning tuning{.query_cheap_work = 0,
                    .query_elimination_ratio = 0,
                    .query_first_bound_work = 0,
                    .query_most_bound_work = 0};
      tuning.stop_after = calls;
      double last_heard = -HUGE_VAL;
      Options options{.memory_limit = rng.pick(std::array{200'000, 1 << 28}), .threads = 1};
      options.on_progress = [&](const Progress& now) {
        if (now.objective) last_heard = now.objective->value;
      };
      const QueryResult searched = solve_query(model, query, options, tuning);
      EXPECT_GE(searched.bound->value, best - 1e-6);
      EXPECT_TRUE(calls < 1 << 30 || searched.status == Status::optimal);
      if (!searched.query) continue;
      EXPECT_EQ(last_heard, searched.objective->value);
      Options given{.threads = 1};
      for (int i = 0; i < query.size(); ++i)
        given.observations.push_back({query[i], (*searched.query)[i]});
      EXPECT_NEAR(count(model, given).log_lower, searched.objective->value, 1e-9);
    }
  }
}

TEST(Query, GivesOnlyABoundIfNoSumIsInReach) {
  Rng rng(1);
  Model model(Entries::log_factors);
  for (int a = 0; a < 70; ++a) {
    model.add_variable(2);
    for (int b = 0; b < a; ++b) model.add_factors({a, b}, {{rng.fraction(), 0, 0, 0}});
  }
  const double at_zero = evaluate(model, Assignment(70))->value;
  Options options{.order = std::vector<int>(70), .memory_limit = 2 << 20, .threads = 1};
  std::iota(options.order.begin(), options.order.end(), 0);
  const QueryResult result = solve_query(model, {0, 1}, options);
  EXPECT_EQ(result.status, Status::unknown);
  EXPECT_EQ(result.method, "mini-bucket");
  EXPECT_FALSE(result.query || result.objective);
  EXPECT_GE(result.bound->value, at_zero);
  EXPECT_LT(result.bound->value, at_zero + 1);
}

TEST(Query, RefusesWhatDoesNotApply) {
  Model model(Entries::factors);
  model.add_variable(2);
  EXPECT_THROW(solve_query(Model(), {}), Error);
  EXPECT_THROW(solve_query(model, {0, 0}), Error);
  EXPECT_THROW(solve_query(model, {1}), Error);
  EXPECT_THROW(solve_query(model, {-1}), Error);
  EXPECT_THROW(solve_query(model, {0}, {.method = Method::hbfs}), Error);
}

}  // namespace
}  // namespace arbopt::testing
