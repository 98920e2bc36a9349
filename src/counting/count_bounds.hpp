// Bounds on a count from the sum of a network's 0/1 factors.
#pragma once

#include "counting/counted_network.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

/// Logarithms.
struct CountBounds {
  double lower = -HUGE_VAL;
  double upper = HUGE_VAL;
};

/// The factors know neither native constraints nor totals, so where those matter there is only an
/// upper bound. It stops at the limits of the settings, and calls nobody back.
CountBounds bound_count(const CountedNetwork& counted, std::vector<int> order, Work budget,
                        Settings settings, const Stopwatch& stopwatch);

}  // namespace arbopt
