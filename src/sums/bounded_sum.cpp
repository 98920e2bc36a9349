#include "sums/bounded_sum.hpp"

#include <algorithm>

namespace arbopt {

double trivial_log_upper(const FactorNetwork& network) {
  double total = network.log_constant;
  double magnitude = std::abs(total);
  for (const int size : network.sizes) total += std::log(size), magnitude += std::log(size);
  for (const Factor& function : network.functions) {
    double largest = function.table->otherwise.value_or(-HUGE_VAL);
    for (const double entry : function.table->entries) largest = std::max(largest, entry);
    total += largest;
    magnitude += std::abs(largest);
  }
  return total == -HUGE_VAL ? total : total + 1e-9 * magnitude;
}

SumEstimate bounded_sum(const FactorNetwork& network, const BoundedSumRequest& /*request*/,
                        const Settings& /*settings*/, SumMonitor& monitor) {
  const SumEstimate estimate{.log_upper = trivial_log_upper(network)};
  monitor.report_upper(estimate.log_upper);
  return estimate;
}

}  // namespace arbopt
