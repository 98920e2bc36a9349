#include "arbopt/model.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "arbopt/solve.hpp"

namespace arbopt {
namespace {

Model booleans(int count, Model model = Model()) {
  for (int i = 0; i < count; ++i) model.add_variable(2);
  return model;
}

TEST(Model, RefusesWhatDoesNotFitAndStaysAsItWas) {
  Model model = booleans(2);
  EXPECT_THROW(model.add_variable(0), Error);
  EXPECT_THROW(model.add_costs({0, 2}, {{0, 0, 0, 0}}), Error);
  EXPECT_THROW(model.add_costs({0, 1}, {{0, 0, 0}}), Error);
  EXPECT_THROW(model.add_costs({0}, {{1}, {2}, 0}), Error);
  EXPECT_THROW(model.add_factors({0}, {{1, 1}}), Error);
  EXPECT_THROW(model.add_shared({0}, 0), Error);
  EXPECT_EQ(model.variables().size(), 2);
  EXPECT_TRUE(model.functions().empty());

  Model network = booleans(1, Model(Entries::factors));
  EXPECT_THROW(network.add_factors({0}, {{-0.5, 1}}), Error);
  EXPECT_THROW(network.add_factors({0}, {{std::nan(""), 1}}), Error);
}

TEST(Model, FindsVariablesAndValuesByNameBeforeIndex) {
  Model model;
  model.add_variable({"1", "low"}, "1");
  model.add_variable(3, "b");
  EXPECT_EQ(find_variable(model, "1"), 0);
  EXPECT_EQ(find_variable(model, "b"), 1);
  EXPECT_EQ(find_value(model, 0, "1"), 0);
  EXPECT_EQ(find_value(model, 1, "2"), 2);
  EXPECT_THROW(find_variable(model, "2"), Error);
  EXPECT_THROW(find_value(model, 1, "low"), Error);
}

TEST(Evaluate, AddsDenseSparseSharedAndClauseFunctions) {
  Model model = booleans(3, Model(Sense::minimize, 2));
  const int dense = model.add_costs({0, 1}, {{1, 2, -300, 4}});
  model.add_shared({1, 2}, dense);
  model.add_costs({2, 0}, {{7, 50, 20}, {1, 1, 0, 0, 1, 1}, 9});  // the last of equal tuples counts
  model.add_clause({0, 1, 2}, {0, 1, 1}, kForbidden);
  EXPECT_EQ(evaluate(model, {1, 0, 1}).value_or(Objective{}).to_string(), "-2.78");
  EXPECT_EQ(evaluate(model, {0, 1, 1}), std::nullopt);
  model.set_bound(-278);
  EXPECT_EQ(evaluate(model, {1, 0, 1}), std::nullopt);
  EXPECT_THROW(evaluate(model, {1, 0}), Error);

  const std::vector<Charge> paid = charges(model, {0, 1, 1});
  ASSERT_EQ(paid.size(), 3);
  EXPECT_EQ(paid[0].function, 3);
  EXPECT_EQ(paid[1].excess.value_or(Objective{}).to_string(), "3.04");
}

TEST(Numbers, CostsNearTheLimitAreExactOrAnOverflow) {
  constexpr Cost kHuge = kForbidden - 1;
  Model exact = booleans(2);
  exact.add_costs({0}, {{kHuge, kHuge - 5}});
  exact.add_costs({0, 1}, {{-kHuge, 0, 3, 2}});
  exact.add_costs({0}, {{kForbidden, 0}});
  try {
    EXPECT_EQ(solve(exact).objective.value_or(Objective{}).units, std::vector{kHuge - 3});
  } catch (const Error& error) {
    EXPECT_NE(std::string(error.what()).find("overflow"), std::string::npos);
  }

  Model shifted = booleans(1);
  shifted.add_costs({0}, {{kHuge, kHuge - 1}});
  EXPECT_EQ(solve(shifted).objective.value_or(Objective{}).units, std::vector{kHuge - 1});
  shifted.add_costs({0}, {{5, 5}});
  EXPECT_THROW(solve(shifted), Error);
}

TEST(Numbers, HugeCostsDoNotHideInfeasibility) {
  Model model = booleans(1);
  model.add_costs({0}, {{kForbidden - 1, 0}});
  model.add_costs({0}, {{kForbidden, kForbidden}});
  EXPECT_EQ(solve(model).status, Status::infeasible);
}

TEST(Numbers, AThousandTinyFactorsHaveAFiniteLogarithm) {
  Model model = booleans(1000, Model(Entries::factors));
  for (int i = 0; i < 1000; ++i)
    model.add_factors({i, (i + 1) % 1000}, {{1e-300, 1e-301, 1e-302, 1e-303}});
  EXPECT_NEAR(solve(model).objective.value_or(Objective{}).value, 1000 * std::log(1e-300), 1e-6);
}

/// The logarithms are multiples of 2^-40, so that doubles add them up exactly.
TEST(Numbers, TheToleranceBoundsWhatRoundingHidesAmongNearTies) {
  constexpr int kCount = 40;
  Model model = booleans(kCount, Model(Entries::log_factors));
  double best = 0;
  for (int i = 0; i < kCount; ++i) {
    const double lead = std::ldexp(1 + 97 * i, -40);
    model.add_factors({i}, {{-lead, 0}});
    model.add_factors({i}, {{-0x1p-6, -0x1p-6 - lead / 2}});
    best += -0x1p-6 - lead / 2;
  }
  const Result loose = solve(model);
  const double found = loose.objective.value_or(Objective{}).value;
  EXPECT_LT(found, best);
  EXPECT_LE(best - found, loose.tolerance);
  EXPECT_LE(loose.tolerance, 1e-6);

  const Result tight = solve(model, {.tolerance = 1e-12});
  EXPECT_LE(best - tight.objective.value_or(Objective{}).value, tight.tolerance);
  EXPECT_LE(tight.tolerance, 1e-12);
}

}  // namespace
}  // namespace arbopt
