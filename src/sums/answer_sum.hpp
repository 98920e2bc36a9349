// The policy of `count` and `marginals` for factors. The network is simplified and split, and the
// parts that are quick are summed at once. The others first get cheap bounds, so that a stop has
// something to give. Each is then summed exactly if that might end in time, and whatever time is
// left goes to the bounds of those that remain.
#pragma once

#include "arbopt/sums.hpp"
#include "run/settings.hpp"
#include "run/watch.hpp"
#include "sums/bounded_sum.hpp"
#include "sums/factor_network.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

/// The marginals are those of the network's variables. Unless it `wants_bounds`, it gives up at
/// once on a sum that is out of reach.
SumResult answer_sum(FactorNetwork network, bool wants_marginals, const AssignmentFinder& finder,
                     Settings settings, const Stopwatch& stopwatch, SumMonitor& monitor,
                     bool wants_bounds = true);

}  // namespace arbopt
