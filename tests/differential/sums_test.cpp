// `count` and `marginals` for factors, and the step that they are made of, against brute force.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include "differential/trial.hpp"
#include "questions/question.hpp"
#include "sums/scaled_table.hpp"
#include "support/random_constraint.hpp"

namespace arbopt::testing {
namespace {

struct TrueSum {
  double log_sum = -HUGE_VAL;
  std::vector<std::vector<double>> log_sums;  // by variable and value
};

TrueSum sum_by_brute_force(const Model& model, const Options& options) {
  TrueSum truth;
  std::vector<int> sizes;
  for (const Variable& variable : model.variables()) {
    sizes.push_back(variable.size);
    truth.log_sums.emplace_back(variable.size, -HUGE_VAL);
  }
  for_each_assignment(sizes, [&](const Assignment& assignment) {
    for (const auto& [variable, value] : options.observations) {
      if (assignment[variable] != value) return;
    }
    const auto objective = evaluate(model, assignment);
    if (!objective) return;
    truth.log_sum = log_of_sum(truth.log_sum, objective->value);
    for (std::size_t variable = 0; variable < sizes.size(); ++variable) {
      double& log_sum = truth.log_sums[variable][assignment[variable]];
      log_sum = log_of_sum(log_sum, objective->value);
    }
  });
  return truth;
}

void expect_true_sum(const SumResult& result, const TrueSum& truth, bool has_marginals) {
  const double slack = 1e-9 + 1e-13 * std::abs(truth.log_sum);
  if (result.status == SumStatus::bounded) {
    EXPECT_TRUE(result.log_lower == -HUGE_VAL || result.log_lower <= truth.log_sum + 1e-9);
    EXPECT_TRUE(truth.log_sum == -HUGE_VAL || result.log_upper >= truth.log_sum - slack);
    for (std::size_t variable = 0; variable < result.marginals.size(); ++variable) {
      const std::vector<double>& shares = result.marginals[variable];
      EXPECT_EQ(shares.size(), truth.log_sums[variable].size());
      EXPECT_NEAR(std::accumulate(shares.begin(), shares.end(), 0.0), 1, 1e-6);
    }
    return;
  }
  ASSERT_EQ(result.status == SumStatus::infeasible, truth.log_sum == -HUGE_VAL);
  ASSERT_EQ(result.log_sum, result.log_lower);
  ASSERT_EQ(result.log_sum, result.log_upper);
  const bool is_positive = result.status == SumStatus::exact;
  ASSERT_EQ(result.marginals.size(), has_marginals && is_positive ? truth.log_sums.size() : 0);
  if (!is_positive) return;
  EXPECT_NEAR(result.log_lower, truth.log_sum, slack);
  for (std::size_t variable = 0; variable < result.marginals.size(); ++variable) {
    ASSERT_EQ(result.marginals[variable].size(), truth.log_sums[variable].size());
    for (std::size_t value = 0; value < truth.log_sums[variable].size(); ++value) {
      const double share = std::exp(truth.log_sums[variable][value] - truth.log_sum);
      ASSERT_NEAR(result.marginals[variable][value], share, 1e-7 * share + 1e-290) << variable;
    }
  }
}

/// Stretches the entries, so that factors reach 1e-300 or 1e300, and their logarithms a million.
void fit_sum_entries(Rng& rng, Problem& problem) {
  const Cost limit = problem.entries == Entries::factors ? 4830 : 7'000'000;
  const Cost stretch = rng.pick(std::array<Cost, 5>{1, 1, 1, 400, 50'000});
  const auto fit = [&](Cost& cost) {
    if (cost != kForbidden) cost = std::clamp(cost % 20'000 * stretch, -limit, limit);
  };
  for (ProblemFunction& function : problem.functions) {
    std::ranges::for_each(function.table.entries, fit);
    if (function.table.otherwise) fit(*function.table.otherwise);
  }
}

Trial random_sum_trial(std::uint64_t seed) {
  Rng rng(seed);
  Trial trial{random_problem(rng, seed % 50 == 0 ? 40'000 : 2000)};
  Problem& problem = trial.problem;
  problem.entries = rng.chance(0.5) ? Entries::factors : Entries::log_factors;
  problem.bound.reset();
  fit_sum_entries(rng, problem);
  if (rng.chance(0.25)) add_random_constraints(rng, problem);
  const int count = static_cast<int>(problem.sizes.size());
  while (count > 0 && rng.chance(0.35)) {
    const int variable = rng.below(count);
    trial.options.observations.push_back({variable, rng.below(problem.sizes[variable])});
  }
  trial.options.simplify = rng.chance(0.8);
  trial.options.threads = rng.chance(0.2) ? 2 : 1;
  trial.options.seed = seed;
  trial.tuning.isa = rng.pick(supported_isas());
  trial.tuning.small_domain = rng.pick(std::array{0, kSmallDomain});
  if (rng.chance(0.15)) {
    trial.options.order.resize(count);
    std::iota(trial.options.order.begin(), trial.options.order.end(), 0);
    rng.shuffle(trial.options.order);
  } else if (rng.chance(0.25)) {
    trial.options.memory_limit = rng.pick(std::array{30'000, 100'000, 300'000});
  } else {
    trial.tuning.tabulated_cells = rng.pick(std::array{0, 8, 256});
  }
  if (rng.chance(0.15)) trial.tuning.stop_after = rng.below(6);
  return trial;
}

TEST(Sums, AgreeWithBruteForce) {
  const std::uint64_t first = from_environment("ARBOPT_SEED", 0);
  const std::uint64_t trials = from_environment("ARBOPT_TRIALS", 800);
  std::map<std::string, int> seen;
  for (std::uint64_t seed = first; seed < first + trials && !HasFailure(); ++seed) {
    const Trial trial = random_sum_trial(seed);
    const Model model = trial.problem.model();
    const TrueSum truth = sum_by_brute_force(model, trial.options);
    for (const bool has_marginals : {false, true}) {
      const SumResult result = has_marginals
                                   ? marginals(model, trial.options, trial.tuning)
                                   : count(model, trial.options, Counted::solutions, trial.tuning);
      expect_true_sum(result, truth, has_marginals);
      if (!trial.tuning.stop_after && !trial.options.memory_limit) {
        EXPECT_NE(result.status, SumStatus::bounded) << result.reason;
      }
      ++seen[std::string(name_of(result.status))];
      for (const auto& counter : result.stats) ++seen[counter.first];
    }
    if (HasFailure()) ADD_FAILURE() << "ARBOPT_SEED=" << seed << "\n" << trial.problem.describe();
  }
  for (const char* path : {"exact", "bounded", "infeasible", "cases", "wide_tables",
                           "helper_variables", "eliminated_variables"}) {
    EXPECT_TRUE(trials < 800 || seen[path] > 0) << path;
  }
}

/// Grids side by side, with a pendant variable here and there. `strength` bounds the logarithms.
Model coupled_grids(Rng& rng, int grids, int side, double strength) {
  Model model(Entries::log_factors);
  const auto couple = [&](int a, int b) {
    FactorTable table;
    table.entries.resize(std::size_t{1} * model.variables()[a].size * model.variables()[b].size);
    for (double& entry : table.entries) entry = strength * (2 * rng.fraction() - 1);
    model.add_factors({a, b}, table);
  };
  const int count = grids * side * side;
  for (int v = 0; v < count; ++v) model.add_variable(rng.chance(0.1) ? 3 : 2);
  for (int v = 0; v < count; ++v) {
    if (v % side > 0) couple(v - 1, v);
    if (v / side % side > 0) couple(v - side, v);
    if (rng.chance(0.2)) couple(model.add_variable(3), v);
  }
  return model;
}

// Too large for brute force, but a marginal is also a ratio of two sums.
TEST(Sums, LargeTablesAgreeUnderEveryLimit) {
  Rng rng(from_environment("ARBOPT_SEED", 1));
  for (const double strength : {1.0, 300.0}) {
    const Model model = coupled_grids(rng, 2, 10, strength);
    const SumResult plain = marginals(model, {.threads = 1});
    ASSERT_EQ(plain.status, SumStatus::exact);
    EXPECT_EQ(plain.stats.at("components"), 2);
    EXPECT_EQ(plain.stats.contains("wide_tables"), strength > 1);
    TrueSum truth{plain.log_lower, plain.marginals};
    for (std::vector<double>& shares : truth.log_sums) {
      for (double& share : shares) share = std::log(share) + truth.log_sum;
    }
    for (int tries = 0; tries < 4; ++tries) {
      const int variable = rng.below(static_cast<int>(model.variables().size()));
      const SumResult part = count(model, {.observations = {{variable, 0}}, .threads = 2});
      EXPECT_NEAR(std::exp(part.log_lower - truth.log_sum), plain.marginals[variable][0], 1e-8);
    }
    const Options tight{.memory_limit = 400'000, .threads = 2};
    const SumResult conditioned = marginals(model, tight);
    ASSERT_EQ(conditioned.status, SumStatus::exact);
    EXPECT_GT(conditioned.stats.at("cases"), 1);
    expect_true_sum(conditioned, truth, true);
    for (int calls = 1; calls < 3000; calls *= 3) {
      Tuning tuning;
      tuning.stop_after = calls;
      expect_true_sum(marginals(model, tight, tuning), truth, true);
    }
  }
}

// Sixty causes, and hundreds of effects of two each: too wide as a whole.
TEST(Sums, BarrenVariablesAreTakenOneByOne) {
  Rng rng(from_environment("ARBOPT_SEED", 1));
  Model model(Entries::factors);
  std::vector<double> chances;  // of the value 1
  for (int cause = 0; cause < 60; ++cause) {
    const double chance = chances.emplace_back(rng.fraction());
    model.add_factors({model.add_variable(2)}, {{1 - chance, chance}});
  }
  while (chances.size() < 400) {
    const int a = rng.below(60);
    const int b = (a + rng.between(1, 59)) % 60;
    const int effect = model.add_variable(2);
    model.add_factors({a, b, effect}, {{1, 0, 1, 0, 1, 0, 0.25, 0.75}});
    const double chance = chances.emplace_back(chances[a] * chances[b] * 0.75);
    if (!rng.chance(0.1)) continue;
    model.add_factors({effect, model.add_variable(2)}, {{0, 1, 1, 0}});
    chances.push_back(1 - chance);
  }
  const SumResult result = marginals(model, {.threads = 1});
  ASSERT_EQ(result.status, SumStatus::exact);
  EXPECT_GT(result.stats.at("subproblems"), 1);
  EXPECT_NEAR(result.log_lower, 0, 1e-9);
  for (std::size_t variable = 0; variable < chances.size(); ++variable) {
    ASSERT_NEAR(result.marginals[variable].at(1), chances[variable], 1e-9);
  }
}

TEST(Sums, SparseTablesAreNotExpanded) {
  Model clause(Entries::factors);
  std::vector<int> scope(300);
  for (int& variable : scope) variable = clause.add_variable(2);
  clause.add_factors(scope, {{0x1p300}, std::vector<int>(300, 0), 1.0});
  const SumResult result = marginals(clause);
  EXPECT_NEAR(result.log_lower, 301 * std::log(2), 1e-9);
  EXPECT_NEAR(result.marginals.at(299).at(0), 0.75, 1e-9);

  Model huge(Entries::factors);
  huge.add_factors({huge.add_variable(1'000'000'000), huge.add_variable(1'000'000'000)},
                   {{3e18}, {5, 7}, 1.0});
  EXPECT_NEAR(count(huge).log_lower, std::log(4e18), 1e-9);
}

TEST(Sums, RefuseWhatDoesNotApply) {
  const Model factors(Entries::factors);
  EXPECT_THROW(marginals(Model()), Error);
  EXPECT_THROW(count(factors, {}, Counted::optima), Error);
  EXPECT_THROW(count(factors, {.method = Method::hbfs}), Error);
  EXPECT_THROW(count(factors, {.valuation = Valuation::fuzzy}), Error);
  EXPECT_THROW(marginals(factors, {.i_bound = 3}), Error);
  EXPECT_THROW(marginals(factors, {.gap = 0.1}), Error);
  EXPECT_EQ(count(factors, {.method = Method::bucket}).log_sum, 0);
}

// Any variables may be eliminated, the fastest too, and rows of the result may overlap.
TEST(Sums, StepsAgreeWithPlainLoops) {
  for (std::uint64_t seed = 0; seed < from_environment("ARBOPT_TRIALS", 800) / 4; ++seed) {
    Rng rng(seed);
    std::vector<int> sizes;
    for (int cells = 1; cells < 1500; cells *= sizes.back()) {
      sizes.push_back(rng.pick(std::array{2, 2, 2, 3, 5, 11}));
    }
    const int inputs = rng.between(1, 4);
    const double spread = rng.pick(std::array{1, 1, 300, 2000});
    std::vector<std::vector<int>> scopes(inputs + 1);
    const double kept_share = rng.fraction();
    for (int variable = 0; variable < sizes.size(); ++variable) {
      const int holder = rng.below(inputs);
      for (int t = 0; t <= inputs; ++t) {
        if (t == holder || rng.chance(t < inputs ? 0.5 : kept_share)) scopes[t].push_back(variable);
      }
    }
    std::vector<std::vector<double>> cells;
    for (const std::vector<int>& scope : scopes) {
      for (double& cell : cells.emplace_back(padded_cells<double>(cell_count(scope, sizes)))) {
        cell = rng.chance(0.1) ? -HUGE_VAL : spread * rng.fraction();
      }
    }
    const Reduction reduction = rng.chance(0.7) ? Reduction::sum : Reduction::max;
    std::vector<double> expected(cell_count(scopes[inputs], sizes), -HUGE_VAL);
    for_each_assignment(sizes, [&](const Assignment& assignment) {
      double product = 0;
      for (int t = 0; t < inputs; ++t)
        product += cells[t][cell_index(scopes[t], sizes, assignment)];
      double& cell = expected[cell_index(scopes[inputs], sizes, assignment)];
      cell = reduction == Reduction::sum ? log_of_sum(cell, product) : std::max(cell, product);
    });

    std::vector<ScaledTable> tables(inputs + 1);
    std::vector<ScaledTable*> pointers(inputs + 1);
    for (int t = 0; t <= inputs; ++t) pointers[t] = &(tables[t] = {scopes[t], cells[t].data()});
    for (const Isa isa : supported_isas()) {
      Settings settings;
      settings.tuning.isa = isa;
      Effort effort;
      SumProduct(sizes, settings, effort)
          .project(std::span(pointers).first(inputs), tables[inputs], reduction);
      for (std::size_t cell = 0; cell < expected.size(); ++cell) {
        const double found = tables[inputs].log_at(cell);
        ASSERT_TRUE(found == expected[cell] || std::abs(found - expected[cell]) < 1e-9) << seed;
      }
    }
  }
}

}  // namespace
}  // namespace arbopt::testing
