// What can be said about a sum that is too wide to compute: bounds that hold, and estimates.
#pragma once

#include <cmath>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

#include "run/settings.hpp"
#include "sums/factor_network.hpp"
#include "sums/sum_monitor.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// Looks for an assignment with a large product, with about so much work. Empty if it finds none.
using AssignmentFinder = std::function<Assignment(const FactorNetwork&, Work)>;

struct BoundedSumRequest {
  Work budget = std::numeric_limits<Work>::max();  ///< by default, until the monitor stops it
  bool wants_marginals = false;
  std::vector<int> order;            ///< of elimination; if empty, one is found
  AssignmentFinder find_assignment;  ///< optional; it helps the lower bound where zeros abound
};

/// Logarithms, with the network's constant included.
struct SumEstimate {
  double log_lower = -HUGE_VAL;
  double log_upper = HUGE_VAL;                 ///< -infinity proves that the sum is 0
  std::optional<double> log_sum;               ///< between the bounds
  std::vector<std::vector<double>> marginals;  ///< by variable and value, or empty
  bool is_exact = false;  ///< nothing had to be relaxed, so the estimates are the truth
};

/// The product of the functions' largest entries and the domain sizes, in one pass.
double trivial_log_upper(const FactorNetwork& network);

/// Tightens the bounds until the budget is spent, the monitor stops it, or settings.memory_bytes
/// allows nothing better. Each bound goes to the monitor as it is proved, so the network must
/// stand for the whole sum. Even a run that is already stopped gets the trivial upper bound.
SumEstimate bounded_sum(const FactorNetwork& network, const BoundedSumRequest& request,
                        const Settings& settings, SumMonitor& monitor);

}  // namespace arbopt
