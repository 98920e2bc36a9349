#include <gtest/gtest.h>

#include <variant>

#include "arbopt/generate.hpp"
#include "encode/encode.hpp"
#include "search/frontier_search.hpp"
#include "support/plain_monitor.hpp"

namespace arbopt::testing {
namespace {

struct ForecastLog final : PlainMonitor {
  using PlainMonitor::PlainMonitor;

  bool spend(Work work) override { return (spent += static_cast<double>(work)) >= 0; }
  void forecast(double work) override { totals.push_back(spent + work); }

  double spent = 0;
  std::vector<double> totals;
};

ForecastLog search_with(Forecasts forecasts, const Network& network, Cost upper_bound) {
  ForecastLog log(upper_bound);
  Frontier frontier({{network.constant}}, 1 << 26);
  search_frontier(network, {}, frontier, log, forecasts);
  return log;
}

TEST(Forecasts, ComeNearTheWorkOfAProofAndCostLittle) {
  const AnyEncoding encoding = encode(generate(MaxCspClass{22, 4, 110, 8}, 1), {}, {});
  const Network& network = std::get<Encoding>(encoding).network;
  const Cost optimum = search_with(Forecasts::none, network, network.top).upper;
  const ForecastLog plain = search_with(Forecasts::none, network, optimum + 1);
  const ForecastLog log = search_with(Forecasts::some, network, optimum + 1);
  EXPECT_EQ(log.upper, optimum);
  EXPECT_TRUE(plain.totals.empty());
  EXPECT_LT(log.spent, 1.6 * plain.spent);
  ASSERT_GE(log.totals.size(), 3);
  for (const double total : log.totals) {
    EXPECT_GT(total, log.spent / 8);
    EXPECT_LT(total, log.spent * 8);
  }
}

}  // namespace
}  // namespace arbopt::testing
