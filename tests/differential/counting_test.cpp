// Counts of solutions and optima against brute force, and against formulas where they are too large
// for that.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>

#include "arbopt/io.hpp"
#include "differential/trial.hpp"
#include "model/constraint.hpp"
#include "questions/count_solutions.hpp"

namespace arbopt::testing {
namespace {

struct CountingTrial : Trial {
  Counted counted = Counted::solutions;
};

/// Loose functions on near neighbours, with many ties: parts split off and recur.
Problem loose_problem(Rng& rng, double least_assignments) {
  Problem problem;
  for (double assignments = 1; assignments < least_assignments; assignments *= problem.sizes.back())
    problem.sizes.push_back(rng.pick(std::array{2, 2, 2, 3, 4}));
  const int variables = static_cast<int>(problem.sizes.size());
  for (int left = rng.pick(std::array{1, 2, 3}) * variables / 2; left > 0; --left) {
    ProblemFunction& function = problem.functions.emplace_back();
    int variable = static_cast<int>(rng.below(variables));
    for (int arity = rng.pick(std::array{1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 6});
         arity > 0 && variable < variables; --arity, variable += rng.pick(std::array{1, 1, 2})) {
      function.scope.push_back(variable);
    }
    function.table.otherwise = 0;
    for (int tuples = rng.pick(std::array{1, 1, 2, 4}); tuples > 0; --tuples) {
      for (const int member : function.scope)
        function.table.tuples.push_back(static_cast<int>(rng.below(problem.sizes[member])));
      const Cost heavy = function.scope.size() == 1 ? 1 : kForbidden;
      function.table.entries.push_back(rng.pick(std::array<Cost, 4>{1, 2, heavy, heavy}));
    }
    if (rng.chance(0.15)) {  // a reward, so that the optimum is seldom 0
      function.table.otherwise = 1;
      std::ranges::fill(function.table.entries, 0);
    }
  }
  if (rng.chance(0.3)) {  // a clause on all variables
    ProblemFunction& clause = problem.functions.emplace_back();
    clause.table = {{rng.chance(0.5) ? 1 : kForbidden}, std::vector(variables, 0), 0};
    for (int variable = 0; variable < variables; ++variable) clause.scope.push_back(variable);
  }
  if (!rng.chance(0.4)) return problem;
  Model model = problem.model();
  std::vector<int> scope;
  std::vector<std::vector<std::int64_t>> weights;
  const bool is_linear = rng.chance(0.6);
  for (int variable = 0; variable < variables; ++variable) {
    if (!rng.chance(is_linear ? 0.7 : 1.3 * (problem.sizes[variable] - 1) / variables)) continue;
    scope.push_back(variable);
    for (auto& weight : weights.emplace_back(problem.sizes[variable]))
      weight = rng.pick(std::array{-2, 0, 0, 2, 3, 4});
  }
  const auto relation =
      rng.pick(std::array{Relation::at_most, Relation::equal, Relation::at_least});
  is_linear ? model.add_linear(scope, weights, relation, std::ssize(scope))
            : model.add_all_different(scope);
  problem.functions.push_back({.scope = scope, .constraint = model.functions().back().constraint});
  return problem;
}

CountingTrial random_counting(std::uint64_t seed) {
  Rng rng(~seed);
  const Trial drawn = random_trial(row_for({}), seed);
  CountingTrial trial{{drawn.problem, {}, drawn.tuning}};
  trial.counted = rng.chance(0.5) ? Counted::optima : Counted::solutions;
  Options& options = trial.options;
  if (drawn.problem.entries != Entries::costs || rng.chance(0.4)) {
    trial.problem = loose_problem(rng, 300);
    trial.tuning.tabulated_cells = rng.pick(std::array{0, 0, 256});
  } else {
    options.observations = drawn.options.observations;
    if (trial.counted == Counted::optima) options.valuation = drawn.options.valuation;
  }
  options.simplify = rng.chance(0.5);
  options.threads = rng.chance(0.15) ? 2 : 1;
  if (rng.chance(0.15)) options.memory_limit = rng.pick(std::array{1, 2'000, 20'000});
  if (rng.chance(0.1)) options.method = Method::bucket;
  if (rng.chance(0.1)) {
    options.order.resize(trial.problem.sizes.size());
    std::iota(options.order.rbegin(), options.order.rend(), 0);
  }
  trial.tuning.stop_after.reset();
  if (rng.chance(0.15)) trial.tuning.stop_after = static_cast<int>(rng.below(6));
  trial.tuning.count_brief_work = rng.pick(std::array{0, 0, 20'000'000});
  trial.tuning.count_turn_share = rng.pick(std::array{0.0, 1.0});
  trial.tuning.count_table_bits = rng.pick(std::array{0.0, 0.0, 44.0});
  trial.tuning.count_narrow_share = rng.pick(std::array{0.0, 9.0});
  trial.tuning.count_sparse_share = rng.pick(std::array{0.0, 9.0});
  return trial;
}

Amount penalty_at(const Problem& problem, const Function& function, const Assignment& assignment) {
  std::vector<int> values;
  for (const int variable : function.scope) values.push_back(assignment[variable]);
  if (function.constraint) return amount_of(function.constraint->penalty(values));
  const Cost entry = CostFunction{function.scope, function.costs}.at(assignment, problem.sizes);
  return entry == kForbidden ? kNever : problem.sense == Sense::minimize ? entry : -Amount{entry};
}

/// By function: the least penalty that forbids. Nothing if an automaton has rewards, whose total
/// is only bounded.
std::optional<std::vector<Amount>> forbidding_penalties(const Model& model) {
  std::vector<Amount> ceilings(model.functions().size(), kNever);
  if (!model.bound() || default_valuation(model) != Valuation::weighted) return ceilings;
  const int sign = model.sense() == Sense::minimize ? 1 : -1;
  std::vector<Amount> gains;
  for (const Function& function : model.functions()) {
    Amount& gain = gains.emplace_back();
    if (function.costs) {
      std::vector<Cost> entries = function.costs->entries;
      entries.push_back(function.costs->otherwise.value_or(0));
      std::erase(entries, kForbidden);
      for (const Cost entry : entries) gain = std::max(gain, -Amount{entry} * sign);
    } else if (const auto* rule = std::get_if<Regular>(&function.constraint->rule)) {
      for (const auto& transition : rule->transitions) gain = std::max(gain, -transition.weight);
      for (const Amount weight : rule->starts) gain = std::max(gain, -weight);
      for (const Amount weight : rule->ends) gain = std::max(gain, -weight);
      if (gain > 0) return {};
    }
  }
  const Amount slack = std::accumulate(gains.begin(), gains.end(), Amount{*model.bound()} * sign);
  for (std::size_t i = 0; i < gains.size(); ++i)
    ceilings[i] = std::max<Amount>(1, slack - gains[i]);
  return ceilings;
}

std::optional<std::uint64_t> count_by_brute_force(const CountingTrial& trial, const Model& model) {
  std::uint64_t count = 0;
  if (trial.counted == Counted::optima) {
    std::optional<Objective> best;
    for_each_solution(trial, model, [&](const Assignment&, const Objective& objective) {
      if (!best || beats(objective, *best, model.sense(), 0)) best = objective, count = 0;
      count += objective.units == best->units ? 1 : 0;
    });
    return count;
  }
  const auto ceilings = forbidding_penalties(model);
  if (!ceilings) return {};
  for_each_assignment(trial.problem.sizes, [&](const Assignment& assignment) {
    for (const auto& [variable, value] : trial.options.observations) {
      if (assignment[variable] != value) return;
    }
    for (std::size_t i = 0; i < ceilings->size(); ++i) {
      if (penalty_at(trial.problem, model.functions()[i], assignment) >= (*ceilings)[i]) return;
    }
    ++count;
  });
  return count;
}

void check_count(const CountingTrial& trial, std::map<std::string, int>& seen) {
  const Model model = trial.problem.model();
  std::optional<std::uint64_t> expected;
  SumResult result;
  try {
    expected = count_by_brute_force(trial, model);
    result = count_solutions(model, trial.options, trial.counted, trial.tuning);
  } catch (const Error& error) {
    const std::string_view message = error.what();
    ASSERT_TRUE(message.find("overflow") != message.npos ||
                message.find("62 bits") != message.npos || trial.options.memory_limit)
        << message;
    ++seen["refused"];
    return;
  }
  if (!expected) return;
  const double logarithm = std::log(*expected);
  ASSERT_LE(result.log_lower, logarithm + 1e-9);
  ASSERT_GE(result.log_upper, logarithm - 1e-9);
  const std::string kind = trial.counted == Counted::optima ? "optima " : "solutions ";
  ++seen[kind + std::string(name_of(result.status))];
  for (const auto& [counter, value] : result.stats) seen[kind + counter] += value > 0 ? 1 : 0;
  if (result.status == SumStatus::bounded) {
    ASSERT_FALSE(result.count);
    ASSERT_TRUE(trial.tuning.stop_after || trial.options.memory_limit) << result.reason;
    return;
  }
  ASSERT_EQ(result.count, std::to_string(*expected)) << result.method;
  ASSERT_EQ(result.status, *expected == 0 ? SumStatus::infeasible : SumStatus::exact);
  ASSERT_EQ(result.log_sum, result.log_lower);
  ASSERT_EQ(result.log_sum, result.log_upper);
}

TEST(Counting, AgreesWithBruteForce) {
  const std::uint64_t trials = from_environment("ARBOPT_TRIALS", 1000);
  const std::uint64_t first = from_environment("ARBOPT_SEED", 0);
  std::map<std::string, int> seen;
  for (std::uint64_t seed = first; seed < first + trials; ++seed) {
    const CountingTrial trial = random_counting(seed);
    check_count(trial, seen);
    ASSERT_FALSE(HasFailure()) << "ARBOPT_SEED=" << seed << "\n" << trial.describe();
  }
  if (trials < 1000) return;
  for (const std::string kind : {"optima ", "solutions "}) {
    for (const char* path : {"exact", "bounded", "infeasible", "nodes", "table_cells", "tuples",
                             "components", "cache_hits", "helper_variables"})
      EXPECT_GT(seen[kind + path], 0) << kind << path;
  }
  EXPECT_LT(seen["refused"], trials / 20);
}

/// Both kinds of elimination and both kinds of search must agree.
std::string count_every_way(const Model& model, Counted counted = Counted::solutions) {
  const SumResult first = count(model, {.method = Method::bucket, .threads = 1}, counted);
  for (const auto& [narrow_share, sparse_share] : {std::pair(0.0, 0.0), {9, 0}, {9, 9}}) {
    const Tuning tuning{.count_brief_work = 0,
                        .count_turn_share = 0,
                        .count_table_bits = 0,
                        .count_narrow_share = narrow_share,
                        .count_sparse_share = sparse_share};
    EXPECT_EQ(count_solutions(model, {.simplify = false, .threads = 1}, counted, tuning).count,
              first.count);
  }
  return first.count.value_or("bounded");
}

TEST(Counting, MethodsAgreeBeyondBruteForce) {
  const std::uint64_t first = from_environment("ARBOPT_SEED", 0);
  const std::uint64_t trials = from_environment("ARBOPT_TRIALS", 1000) / 25;
  for (std::uint64_t seed = first; seed < first + trials; ++seed) {
    Rng rng(seed);
    const Model model = loose_problem(rng, 1e9).model();
    EXPECT_NE(count_every_way(model, seed % 2 == 0 ? Counted::optima : Counted::solutions),
              "bounded");
    ASSERT_FALSE(HasFailure()) << "ARBOPT_SEED=" << seed;
  }
}

std::vector<int> add_variables(Model& model, int count, int size) {
  std::vector<int> variables(count);
  for (int& variable : variables) variable = model.add_variable(size);
  return variables;
}

/// No two neighbours are both 1.
Model independent_sets(int rows, int columns) {
  Model model;
  add_variables(model, rows * columns, 2);
  for (int cell = 0; cell < rows * columns; ++cell) {
    if (cell % columns > 0) model.add_clause({cell - 1, cell}, {1, 1}, kForbidden);
    if (cell >= columns) model.add_clause({cell - columns, cell}, {1, 1}, kForbidden);
  }
  return model;
}

TEST(Counting, HasEveryDigit) {
  // The Fibonacci number 300.
  EXPECT_EQ(count_every_way(independent_sets(1, 298)),
            "222232244629420445529739893461909967206666939096499764990979600");

  // Three paths meet at a hub, so long counts multiply within a table.
  Model paths;
  const int hub = paths.add_variable(10);
  for (int arm = 0; arm < 3; ++arm) {
    int last = hub;
    for (const int variable : add_variables(paths, 30, 10))
      paths.add_costs({std::exchange(last, variable), variable}, {{7}, {0, 0}, 7});
  }
  paths.add_costs({hub}, {{0, 1, 1, 1, 1, 1, 1, 1, 1, 1}});
  EXPECT_EQ(count_every_way(paths, Counted::optima), "1" + std::string(90, '0'));
}

TEST(Counting, CountsALoneConstraintWithoutSearch) {
  const auto expect_count = [](const Model& model, const std::string& digits) {
    const SumResult result = count(model, {.threads = 1});
    EXPECT_EQ(result.count, digits);
    EXPECT_LE(result.stats.at("nodes"), 1);
  };
  Model permutations;
  permutations.add_all_different(add_variables(permutations, 25, 25));
  expect_count(permutations, "15511210043330985984000000");

  Model derangements;
  derangements.add_all_different(add_variables(derangements, 12, 12));
  for (int i = 0; i < 12; ++i) derangements.add_clause({i}, {i}, kForbidden);
  expect_count(derangements, "176214841");

  Model halves;
  halves.add_linear(add_variables(halves, 100, 2), {100, {0, 3}}, Relation::equal, 150);
  expect_count(halves, "100891344545564193334812497256");

  Model powers;  // each multiple of 3 is reached in one way
  std::vector<std::vector<std::int64_t>> weights;
  for (int bit = 0; bit < 26; ++bit) weights.push_back({0, std::int64_t{3} << bit});
  powers.add_linear(add_variables(powers, 26, 2), weights, Relation::at_most, 120'000'000);
  expect_count(powers, "40000001");

  Model clause;
  clause.add_clause(add_variables(clause, 70, 10), std::vector(70, 3), kForbidden);
  expect_count(clause, std::string(70, '9'));
}

TEST(Counting, MultipliesManyShortCounts) {
  Model star;  // every leaf has 10 values beside the hub's 0, and 1 beside its 1
  const int hub = star.add_variable(2);
  for (const int leaf : add_variables(star, 90, 10)) {
    CostTable table{std::vector<Cost>(20, kForbidden)};
    std::fill_n(table.entries.begin(), 11, 0);
    star.add_costs({hub, leaf}, table);
  }
  EXPECT_EQ(count_every_way(star), "1" + std::string(89, '0') + "1");
}

TEST(Counting, KeepsASharedTableShared) {
  constexpr int kValues = 100;
  Model path;  // each variable has the parity of the first
  add_variables(path, 400, kValues);
  CostTable parity;
  for (int cell = 0; cell < kValues * kValues; ++cell)
    parity.entries.push_back((cell / kValues + cell) % 2 == 0 ? 1 : kForbidden);
  const int first = path.add_costs({0, 1}, parity);
  for (int variable = 2; variable < 400; ++variable)
    path.add_shared({variable - 1, variable}, first);
  const SumResult result = count(path, {.memory_limit = 30 << 20, .threads = 1});
  EXPECT_NEAR(result.log_sum.value_or(0), std::log(2) + 400 * std::log(kValues / 2), 1e-6);
}

TEST(Counting, KnowsWhatACutDomainStandsFor) {
  Model model;
  const std::vector<int> variables = add_variables(model, 4, 1'000'000);
  model.add_clause({variables[0], variables[1]}, {5, 7}, kForbidden);
  EXPECT_EQ(count_every_way(model), std::string(12, '9') + std::string(12, '0'));
}

TEST(Counting, ReadsTheHardPartOfEachFormat) {
  const auto count_of = [](std::string_view text, Format format,
                           Counted counted = Counted::solutions) {
    return count(parse_model(text, {format}), {.threads = 1}, counted).count;
  };
  const std::string_view clauses = "p cnf 3 3\n1 2 0\n-1 0\n-2 0\n";
  EXPECT_EQ(count_of(clauses, Format::cnf), "0");
  EXPECT_EQ(count_of(clauses, Format::cnf, Counted::optima), "0");
  EXPECT_EQ(count_of("1 2 0\n2 3 0\n", Format::cnf), "5");
  EXPECT_EQ(count_of("p wcnf 2 2 9\n9 1 2 0\n1 1 0\n", Format::wcnf), "3");
  EXPECT_EQ(count_of("p wcnf 2 2\n1 1 2 0\n1 1 0\n", Format::wcnf), "4");
  // Entries of 3 add up to the bound, but only the entry 5 reaches it alone.
  EXPECT_EQ(count_of("a 2 3 2 5\n3 3\n1 0 3 1\n0 5\n1 1 3 0\n", Format::wcsp), "6");
  EXPECT_EQ(count_of("{{a <5} [3 3] {{[0] [5 3 3]} {[1] [3 3 3]}}}", Format::cfn), "6");
  EXPECT_EQ(count_of("{{a >4} [3 3] {{[0] [inf 0 3]} {[1] [0 1 3]}}}", Format::cfn), "6");
  EXPECT_EQ(count_of("+1 x1 x2 +1 x3 >= 1 ;\n", Format::opb), "5");
  EXPECT_EQ(count_of("soft: 9 ;\n[4] +1 x1 >= 1 ;\n[9] +1 x2 >= 1 ;\n", Format::wbo), "2");
  EXPECT_EQ(count_of("Maximize\n x\nSubject To\n x + y <= 4\nBounds\n 1 <= x <= 5\n y <= 5\n"
                     "General\n x y\nEnd\n",
                     Format::lp),
            "10");
}

TEST(Counting, SharesOutASearch) {
  constexpr int kQueens = 9;
  Model model;
  add_variables(model, kQueens, kQueens);
  for (int a = 0; a < kQueens; ++a) {
    for (int b = a + 1; b < kQueens; ++b) {
      CostTable attacks;
      for (int cell = 0; cell < kQueens * kQueens; ++cell) {
        const int distance = std::abs(cell / kQueens - cell % kQueens);
        attacks.entries.push_back(distance == 0 || distance == b - a ? kForbidden : 1);
      }
      model.add_costs({a, b}, attacks);
    }
  }
  const Tuning tuning{.count_brief_work = 0, .count_table_bits = 0};
  EXPECT_EQ(count_solutions(model, {.threads = 3}, Counted::solutions, tuning).count, "352");
  // Mirror images tie.
  model.add_costs({0}, {{0, 1, 1, 1, 1, 1, 1, 1, 0}});
  model.add_costs({kQueens - 1}, {{0, 1, 2, 3, 4, 3, 2, 1, 0}});
  EXPECT_EQ(count_solutions(model, {.threads = 3}, Counted::optima, tuning).count,
            count(model, {.threads = 1}, Counted::optima).count);
}

TEST(Counting, SharesOutLargeTables) {
  Model cuts;  // the best cuts of a complete graph halve it
  add_variables(cuts, 18, 2);
  for (int a = 0; a < 18; ++a) {
    for (int b = 0; b < a; ++b) cuts.add_costs({a, b}, {{1, 0, 0, 1}});
  }
  const Options options{.method = Method::bucket, .simplify = false, .threads = 2};
  const SumResult result = count(cuts, options, Counted::optima);
  EXPECT_EQ(result.count, "48620");
  EXPECT_EQ(result.stats.at("width"), 17);
}

TEST(Counting, BoundsAStoppedSearch) {
  const Model model = independent_sets(12, 12);
  const double logarithm = *count(model).log_sum;
  Tuning tuning;
  tuning.stop_after = 400;
  tuning.count_table_bits = tuning.count_sparse_share = 0;
  const SumResult result = count_solutions(model, {.threads = 1}, Counted::solutions, tuning);
  EXPECT_EQ(result.status, SumStatus::bounded);
  EXPECT_GT(result.log_lower, 1);
  EXPECT_LE(result.log_lower, logarithm);
  EXPECT_GE(result.log_upper, logarithm);
}

}  // namespace
}  // namespace arbopt::testing
