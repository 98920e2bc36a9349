// Diverse solutions and Pareto fronts against brute force, and on larger problems against plain
// dynamic programming.
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "arbopt/generate.hpp"
#include "differential/trial.hpp"
#include "rank/ranked_list.hpp"

namespace arbopt::testing {
namespace {

constexpr std::uint64_t kAlternativeTrials = 400;

using Totals = std::vector<Cost>;
using Statistics = std::map<std::string, std::uint64_t>;

/// Sometimes a stop, a tiny memory, or turns so short that every search has one. True if the run
/// may then end early.
bool draw_limits(Rng& rng, Trial& trial) {
  if (rng.chance(0.4)) trial.tuning.shortest_turn = 1000;
  if (rng.chance(0.15)) trial.tuning.stop_after = rng.below(rng.pick(std::array{5, 50, 500}));
  if (rng.chance(0.05)) trial.options.memory_limit = rng.pick(std::array{1'000, 100'000});
  return trial.tuning.stop_after || trial.options.memory_limit;
}

void tally(const RankedList& list, Statistics& statistics) {
  for (const auto& [name, count] : list.result().stats) statistics[name] += count > 0;
}

template <class Check>
Statistics for_each_seed(Check check) {
  Statistics statistics;
  const std::uint64_t first = from_environment("ARBOPT_SEED", 0);
  const std::uint64_t trials = from_environment("ARBOPT_TRIALS", kAlternativeTrials);
  for (std::uint64_t seed = first; seed < first + trials; ++seed) {
    SCOPED_TRACE("ARBOPT_SEED=" + std::to_string(seed));
    EXPECT_NO_THROW(check(seed, statistics));
    if (::testing::Test::HasFailure()) break;
  }
  return statistics;
}

void expect_paths(Statistics statistics, std::initializer_list<const char*> names) {
  if (from_environment("ARBOPT_TRIALS", kAlternativeTrials) < kAlternativeTrials) return;
  for (const char* name : names) EXPECT_GT(statistics[name], 0U) << name;
}

int counted_distance(const Assignment& a, const Assignment& b, const RankOptions& wanted) {
  const std::vector<bool> is_counted = kept_variables(static_cast<int>(a.size()), wanted);
  int distance = 0;
  for (std::size_t i = 0; i < a.size(); ++i) distance += is_counted[i] && a[i] != b[i];
  return distance;
}

void check_diverse(std::uint64_t seed, Statistics& statistics) {
  Rng rng(~seed);
  const Method method = rng.chance(0.85) ? Method::automatic : Method::hbfs;
  Trial trial = random_trial(row_for({.method = method}), seed);
  const bool may_stop = draw_limits(rng, trial);
  const int variables = static_cast<int>(trial.problem.sizes.size());
  RankOptions wanted{.best = rng.between(1, 6), .distance = rng.between(1, variables / 2 + 2)};
  if (trial.problem.entries == Entries::costs && rng.chance(0.15)) wanted.within = rng.below(20);
  if (rng.chance(0.25)) {
    wanted.project.emplace();
    for (int variable = 0; variable < variables; ++variable) {
      if (rng.chance(0.7)) wanted.project->push_back(variable);
    }
  }
  SCOPED_TRACE(trial.describe());
  const Model model = trial.problem.model();
  std::map<Assignment, Objective> left;
  for_each_solution(trial, model,
                    [&](const auto& a, const auto& objective) { left[a] = objective; });
  const bool is_feasible = !left.empty();

  const auto list = RankedList::create(model, trial.options, wanted, trial.tuning);
  std::uint64_t listed = 0;
  bool is_proved = true;
  for (; const std::optional<Solution> solution = list->next(); ++listed) {
    ASSERT_TRUE(is_proved) << "one more after one that is not proved";
    ASSERT_TRUE(left.contains(solution->assignment)) << "not wanted at " << listed;
    ASSERT_EQ(left[solution->assignment], solution->objective);
    is_proved = solution->is_proved;
    const double tolerance = 2 * list->result().tolerance + 1e-9;
    for (const auto& [assignment, objective] : left) {
      ASSERT_FALSE(is_proved && beats(objective, solution->objective, model.sense(),
                                      objective.units.empty() ? tolerance : 0));
    }
    std::erase_if(left, [&](const auto& entry) {
      return counted_distance(entry.first, solution->assignment, wanted) < wanted.distance ||
             (listed == 0 && wanted.within &&
              !is_within(entry.second, solution->objective, *wanted.within));
    });
    if (!may_stop && rng.chance(0.1)) {
      ASSERT_EQ(list->is_exhausted(), left.empty());
    }
  }
  const bool is_exhausted = list->is_exhausted();
  ASSERT_TRUE(!is_exhausted || left.empty());
  statistics["unproved"] += !is_proved;
  tally(*list, statistics);
  if (may_stop) return;
  ASSERT_TRUE(is_proved);
  ASSERT_TRUE(listed == wanted.best || left.empty()) << "too few";
  ASSERT_EQ(is_exhausted, left.empty());
  ASSERT_EQ(list->result().status, is_feasible ? Status::optimal : Status::infeasible);
}

TEST(Diverse, EachIsTheBestThatKeepsItsDistances) {
  expect_paths(for_each_seed(check_diverse),
               {"subproblems", "i_bound", "propagator_calls", "dominated_values", "unproved"});
}

/// In ascending order, of totals that are minimised.
std::vector<Totals> non_dominated(const std::set<Totals>& all) {
  std::vector<Totals> front;
  for (const Totals& totals : all) {
    if (front.empty() || totals[1] < front.back()[1]) front.push_back(totals);
  }
  return front;
}

std::optional<Totals> minimised_totals(const Model& first, const Model& second,
                                       const Assignment& assignment) {
  Totals totals;
  for (const Model* model : {&first, &second}) {
    const std::optional<Objective> objective = evaluate(*model, assignment, Valuation::weighted);
    if (!objective) return {};
    totals.push_back(model->sense() == Sense::minimize ? objective->units[0]
                                                       : -objective->units[0]);
  }
  return totals;
}

void check_front(const Model& first, const Model& second, const Trial& trial, bool may_stop,
                 const std::vector<Totals>& front, Statistics& statistics) {
  const auto list = RankedList::create(first, trial.options, {.pareto = second}, trial.tuning);
  std::size_t proved = 0;
  std::vector<Totals> listed;
  while (const std::optional<Solution> solution = list->next()) {
    const std::optional<Totals> totals = minimised_totals(first, second, solution->assignment);
    ASSERT_TRUE(totals);
    for (const auto& [variable, value] : trial.options.observations)
      ASSERT_EQ(solution->assignment[variable], value);
    const Cost sign = first.sense() == Sense::minimize ? 1 : -1;
    ASSERT_EQ(solution->objective.units, (Totals{sign * (*totals)[0], sign * (*totals)[1]}));
    if (solution->is_proved) {
      ASSERT_EQ(proved, listed.size());
      ASSERT_LT(proved, front.size());
      ASSERT_EQ(totals, front[proved++]);
    }
    listed.push_back(*totals);
  }
  ASSERT_EQ(listed, non_dominated({listed.begin(), listed.end()}));
  statistics["unproved"] += proved < listed.size();
  tally(*list, statistics);
  if (may_stop && !list->is_exhausted()) return;
  ASSERT_TRUE(list->is_exhausted());
  ASSERT_EQ(proved, front.size());
  ASSERT_EQ(list->result().status, front.empty() ? Status::infeasible : Status::optimal);
}

/// It has some of the first problem's functions with their costs shuffled, and costs on single
/// variables.
Problem second_objective(Rng& rng, const Problem& first) {
  Problem second{.sense = first.sense, .decimals = first.decimals, .sizes = first.sizes};
  const double share = rng.pick(std::array{0.0, 0.5, 1.0});
  for (ProblemFunction function : first.functions) {
    if (!rng.chance(function.constraint ? 0.5 : share)) continue;
    if (rng.chance(0.8)) std::ranges::replace(function.table.entries, kForbidden, 1);
    rng.shuffle(function.table.entries);
    second.functions.push_back(std::move(function));
  }
  const Cost largest = rng.pick(std::array<Cost, 5>{0, 1, 10, 1000, Cost{1} << 50});
  for (int variable = 0; largest > 0 && variable < std::ssize(first.sizes); ++variable) {
    std::vector<Cost> costs(first.sizes[variable]);
    for (Cost& cost : costs) cost = rng.below(largest + 1);
    second.functions.push_back({{variable}, {costs}});
  }
  return second;
}

void check_pareto(std::uint64_t seed, Statistics& statistics) {
  Rng rng(~seed);
  Trial trial = random_trial(row_for({.method = Method::automatic}), seed);
  const bool may_stop = draw_limits(rng, trial);
  trial.options.valuation.reset();
  trial.options.start.clear();
  trial.options.order.clear();
  trial.options.decomposition.reset();
  trial.problem.entries = Entries::costs;
  for (ProblemFunction& function : trial.problem.functions) function.level = 0;
  const Problem other = second_objective(rng, trial.problem);
  SCOPED_TRACE(trial.describe() + other.describe());
  std::array models = {trial.problem.model(), other.model()};
  const auto front = [&] {
    std::set<Totals> all;
    for_each_solution(trial, models[0], [&](const Assignment& assignment, const Objective&) {
      if (const auto totals = minimised_totals(models[0], models[1], assignment))
        all.insert(*totals);
    });
    return non_dominated(all);
  };
  std::vector<Totals> expected = front();
  if (!expected.empty() && rng.chance(0.3)) {
    // Bounds that cut through the front.
    for (int i = 0; i < 2; ++i) {
      const Cost limit = rng.pick(expected)[i] + rng.below(2);
      if (rng.chance(0.7)) models[i].set_bound(other.sense == Sense::minimize ? limit : -limit);
    }
    expected = front();
  }
  check_front(models[0], models[1], trial, may_stop, expected, statistics);
}

TEST(Pareto, AgreesWithBruteForce) {
  expect_paths(for_each_seed(check_pareto),
               {"subproblems", "i_bound", "propagator_calls", "helper_variables", "unproved"});
}

/// Cell by cell, for each assignment of the last `columns` cells.
std::vector<Totals> front_of_grids(const std::array<Model, 2>& grids, int columns) {
  std::map<Assignment, std::set<Totals>> states = {{{}, {{0, 0}}}};
  for (int cell = 0; cell < std::ssize(grids[0].variables()); ++cell) {
    std::map<Assignment, std::set<Totals>> next;
    for (const auto& [state, all] : states) {
      for (const int value : {0, 1}) {
        Assignment window = state;
        window.push_back(value);
        Totals added(2);
        for (int i = 0; i < 2; ++i) {
          for (const Function& function : grids[i].functions()) {
            if (std::ranges::max(function.scope) != cell) continue;
            int entry = 0;
            for (const int variable : function.scope)
              entry = 2 * entry + window.rbegin()[cell - variable];
            added[i] += function.costs->entries[entry];
          }
        }
        if (std::ssize(window) > columns) window.erase(window.begin());
        if (cell + 1 == std::ssize(grids[0].variables())) window.clear();
        for (const Totals& totals : non_dominated(all))
          next[window].insert({totals[0] + added[0], totals[1] + added[1]});
      }
    }
    states = std::move(next);
  }
  return non_dominated(states[{}]);
}

// Small costs make so many ties that no search could list the solutions.
TEST(Pareto, AgreesWithDynamicProgrammingOnGrids) {
  Statistics statistics;
  for (const int largest : {1, 3, 100, 1'000'000}) {
    const GridClass kind{largest < 100 ? 40 : 14, 3, 2, largest};
    const std::array grids = {generate(kind, 1), generate(kind, 2)};
    Trial trial{.options = {.threads = 1 + largest % 2}};
    check_front(grids[0], grids[1], trial, false, front_of_grids(grids, kind.columns), statistics);
  }
}

// A ranking holds every solution in order, so the first that keeps the distances is the best.
TEST(Diverse, AgreesWithAFilteredRankingOnGrids) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const Model grid = generate(GridClass{6, 8, 2 + static_cast<int>(seed % 2), 1'000'000}, seed);
    const RankOptions wanted{.best = 5, .distance = 6};
    Ranking all(grid, {.threads = 1});
    std::vector<Assignment> earlier;
    for (const Solution& solution : Ranking(grid, {.threads = 1}, wanted)) {
      const auto is_near = [&](const Solution& other) {
        return std::ranges::any_of(earlier, [&](const Assignment& one) {
          return counted_distance(one, other.assignment, wanted) < wanted.distance;
        });
      };
      auto expected = all.begin();
      while (is_near(*expected)) ++expected;
      ASSERT_EQ(solution.objective, expected->objective);
      earlier.push_back(solution.assignment);
    }
    ASSERT_EQ(earlier.size(), 5U);
  }
}

}  // namespace
}  // namespace arbopt::testing
