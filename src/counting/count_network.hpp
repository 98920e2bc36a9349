// Chooses how to count. Elimination on whole tables has a known cost, and runs at once if that is
// small. Otherwise search and sparse elimination, whose costs nobody knows, take turns with growing
// budgets, until one of them ends or whole tables have become the better bet.
#pragma once

#include <optional>
#include <string>

#include "counting/counted_network.hpp"
#include "run/settings.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

struct ExactCount {
  std::string digits;
  double logarithm = 0;
};

/// Nothing if a limit comes first. The monitor then has the bounds that are known.
std::optional<ExactCount> count_network(CountedNetwork counted, const Settings& settings,
                                        const Stopwatch& stopwatch, SumMonitor& monitor);

}  // namespace arbopt
