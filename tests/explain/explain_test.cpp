#include "arbopt/explain.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "arbopt/report.hpp"
#include "support/random_problem.hpp"

namespace arbopt {
namespace {

Model only(const testing::Problem& problem, int function) {
  testing::Problem part = problem;
  part.functions = {problem.functions[function]};
  part.bound.reset();
  return part.model();
}

/// Decides by enumeration whether some members of a problem can hold together.
class Oracle {
 public:
  explicit Oracle(const testing::Problem& problem) : problem_(problem) {
    for (int function = 0; function < problem.functions.size(); ++function) {
      const Model model = only(problem, function);
      std::optional<Cost> best;
      entries_.emplace_back();
      testing::for_each_assignment(problem.sizes, [&](const Assignment& assignment) {
        const auto objective = evaluate(model, assignment);
        const Cost entry = objective && !objective->units.empty() ? objective->units[0] : 0;
        entries_.back().push_back(objective ? entry : kForbidden);
        if (objective && (!best || is_better(entry, *best))) best = entry;
      });
      best_.push_back(best.value_or(0));
    }
  }

  bool can_hold(const Conflict& members) const {
    bool found = false;
    std::size_t row = 0;
    testing::for_each_assignment(problem_.sizes, [&](const Assignment& assignment) {
      bool holds = std::ranges::all_of(members.observations, [&](Observation seen) {
        return assignment[seen.variable] == seen.value;
      });
      __int128 total = 0;
      for (int function = 0; function < best_.size(); ++function) {
        const bool is_member = std::ranges::count(members.functions, function) > 0;
        const Cost entry = is_member ? entries_[function][row] : best_[function];
        holds &= entry != kForbidden;
        total += entry;
      }
      found |= holds && (!members.uses_bound || is_better(total, problem_.bound.value_or(0)));
      ++row;
    });
    return found;
  }

 private:
  bool is_better(__int128 a, __int128 b) const {
    return problem_.sense == Sense::minimize ? a < b : a > b;
  }

  const testing::Problem& problem_;
  std::vector<std::vector<Cost>> entries_;
  std::vector<Cost> best_;
};

template <class Member>
void expect_each_is_needed(const Oracle& oracle, const Conflict& conflict,
                           std::vector<Member> Conflict::*members) {
  for (int i = 0; i < (conflict.*members).size(); ++i) {
    Conflict smaller = conflict;
    (smaller.*members).erase((smaller.*members).begin() + i);
    EXPECT_TRUE(oracle.can_hold(smaller));
  }
}

TEST(Conflict, IsMinimalByEnumeration) {
  int conflicts = 0;
  int with_bound = 0;
  for (int seed = 0; seed < 600; ++seed) {
    Rng rng(seed);
    const testing::Problem problem = testing::random_problem(rng, 200);
    SCOPED_TRACE(problem.describe());
    Conflict all{.uses_bound = problem.bound && problem.entries == Entries::costs};
    for (int i = 0; i < problem.functions.size(); ++i) all.functions.push_back(i);
    for (int v = 0; v < problem.sizes.size(); ++v) {
      if ((seed + v) % 3 == 0) all.observations.push_back({v, seed % problem.sizes[v]});
    }
    const Oracle oracle(problem);
    const auto conflict =
        find_conflict(problem.model(), {.observations = all.observations, .threads = 1});
    ASSERT_EQ(!conflict, oracle.can_hold(all));
    if (!conflict) continue;
    ++conflicts;
    with_bound += conflict->uses_bound ? 1 : 0;
    EXPECT_TRUE(conflict->is_minimal);
    EXPECT_FALSE(oracle.can_hold(*conflict));
    all.uses_bound = false;
    EXPECT_EQ(conflict->uses_bound, oracle.can_hold(all));
    expect_each_is_needed(oracle, *conflict, &Conflict::functions);
    expect_each_is_needed(oracle, *conflict, &Conflict::observations);
  }
  EXPECT_GT(conflicts, 50);
  EXPECT_GT(with_bound, 10);
}

/// Each of a chain of Boolean variables implies the next.
Model implications(int length) {
  Model model;
  for (int v = 0; v < length; ++v) model.add_variable(2);
  for (int v = 0; v + 1 < length; ++v) model.add_clause({v, v + 1}, {1, 0}, kForbidden);
  return model;
}

TEST(Conflict, FindsAFewCulpritsAmongMany) {
  const auto conflict =
      find_conflict(implications(1200), {.observations = {{7, 0}, {900, 1}, {903, 0}}});
  ASSERT_TRUE(conflict);
  EXPECT_EQ(conflict->functions, (std::vector{900, 901, 902}));
  EXPECT_EQ(conflict->observations.size(), 2);
}

TEST(Conflict, ClaimsNothingWithoutTime) {
  EXPECT_FALSE(find_conflict(implications(3), {.observations = {{0, 1}, {2, 0}}, .time_limit = 0}));
}

TEST(Report, NamesStayText) {
  const std::string name = "<script>'\"&";
  Model model;
  model.set_name(name);
  model.add_variable({name, name + "2"}, name);
  model.add_costs({0}, {{3, 1}}, name);
  const Result result = solve(model, {.observations = {{0, 0}}});
  const std::string page = format_report(model, result, {}, Conflict{{0}, {{0, 0}}});
  EXPECT_EQ(page.find("<script"), std::string::npos);
  EXPECT_NE(page.find("&#60;script&#62;&#39;&#34;&#38;"), std::string::npos);
}

TEST(Report, StaysSmallForALargeModelAndALongRun) {
  const Model model = implications(12'000);
  Timeline timeline;
  for (int i = 0; i < 50'000; ++i) {
    timeline.record({i * 1e-3, Objective{.value = 1e6 - i}, {}, i == 101 ? "brief" : "long"});
  }
  const Result result{.status = Status::feasible, .assignment = Assignment(12'000)};
  const std::string page = format_report(model, result, timeline);
  EXPECT_LT(page.size(), 400'000);
  EXPECT_NE(page.find("brief"), std::string::npos);
  EXPECT_NE(page.find("and 2000 more"), std::string::npos);
}

TEST(Report, HasOnlyFiniteCoordinatesForAnEmptyModel) {
  const std::string page = format_report(Model(), solve(Model()), {});
  EXPECT_EQ(page.find("nan"), std::string::npos);
  EXPECT_EQ(page.find("inf"), std::string::npos);
}

}  // namespace
}  // namespace arbopt
