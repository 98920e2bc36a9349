// The questions other than `solve` that share work among threads. CI runs these under TSan.
#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "arbopt/generate.hpp"
#include "arbopt/rank.hpp"
#include "arbopt/sums.hpp"

namespace arbopt {
namespace {

/// The dearest entries of a random grid get the logarithm `penalty`.
Model grid_of_factors(int side, double penalty) {
  const Model costs = generate(GridClass{.rows = side, .columns = side}, 1);
  Model factors(Entries::log_factors);
  for (const Variable& variable : costs.variables()) factors.add_variable(variable.size);
  for (const Function& function : costs.functions()) {
    FactorTable table;
    for (const Cost cost : function.costs->entries)
      table.entries.push_back(cost > 98 ? penalty : static_cast<double>(cost) / 50);
    factors.add_factors(function.scope, table);
  }
  return factors;
}

void expect_same_marginals(const SumResult& actual, const SumResult& expected) {
  ASSERT_EQ(actual.status, SumStatus::exact);
  ASSERT_EQ(expected.status, SumStatus::exact);
  EXPECT_NEAR(actual.log_lower, expected.log_lower, 1e-8);
  ASSERT_EQ(actual.marginals.size(), expected.marginals.size());
  for (int variable = 0; variable < expected.marginals.size(); ++variable)
    EXPECT_NEAR(actual.marginals[variable][0], expected.marginals[variable][0], 1e-9);
}

TEST(Threads, ShareTheTablesOfMarginals) {
  const Model model = grid_of_factors(16, 0);
  expect_same_marginals(marginals(model, {.threads = 2}), marginals(model, {.threads = 1}));
}

TEST(Threads, ShareTheCasesOfACutsetBesideHugePenalties) {
  const SumResult tight =
      marginals(grid_of_factors(10, -1e30), {.memory_limit = 400'000, .threads = 2});
  EXPECT_TRUE(tight.stats.contains("cases"));
  expect_same_marginals(tight, marginals(grid_of_factors(10, -HUGE_VAL), {.threads = 1}));
}

TEST(Threads, ShareACount) {
  constexpr int kQueens = 10;
  Model model;
  for (int row = 0; row < kQueens; ++row) {
    model.add_variable(kQueens);
    for (int earlier = 0; earlier < row; ++earlier) {
      CostTable attacks;
      for (int cell = 0; cell < kQueens * kQueens; ++cell) {
        const int distance = std::abs(cell / kQueens - cell % kQueens);
        attacks.entries.push_back(distance == 0 || distance == row - earlier ? kForbidden : 0);
      }
      model.add_costs({earlier, row}, attacks);
    }
  }
  EXPECT_EQ(count(model, {.threads = 3, .tune = {"count_brief_work=0"}}).count, "724");
}

TEST(Threads, TraceTheSameFront) {
  const GridClass shape{.rows = 6, .columns = 6};
  const auto front = [&](int threads) {
    std::vector<std::vector<Cost>> points;
    for (const Solution& point :
         Ranking(generate(shape, 1), {.threads = threads}, {.pareto = generate(shape, 2)}))
      points.push_back(point.objective.units);
    return points;
  };
  const auto expected = front(1);
  EXPECT_GT(expected.size(), 10);
  EXPECT_EQ(front(2), expected);
}

}  // namespace
}  // namespace arbopt
