// The simplification that keeps a count: it removes values that no counted assignment takes, by
// soft arc consistency and, where there are costs, by cost shifting and by trying each value.
#pragma once

#include <vector>

#include "counting/counted_network.hpp"
#include "counting/natural.hpp"
#include "run/settings.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

/// Leaves no variable with one value or in no function; what those contribute to the count joins
/// `factors`. False if the count is 0. Throws Stopped, or std::bad_alloc at the memory limit.
bool narrow(CountedNetwork& counted, std::vector<Natural>& factors, const Settings& settings,
            SumMonitor& monitor);

}  // namespace arbopt
