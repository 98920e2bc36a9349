// The policy of marginal MAP. Elimination is taken at once if it is cheap. Otherwise there are
// rounds of growing work for the orders, the bound, good solutions and the search, until the search
// ends or the rounds have cost about as much as elimination would.
#pragma once

#include <vector>

#include "arbopt/sums.hpp"
#include "run/settings.hpp"
#include "run/watch.hpp"
#include "sums/factor_network.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

/// The result's `query` has a value for every variable of the network, 0 if it is not queried.
QueryResult answer_query(FactorNetwork network, std::vector<bool> is_queried, Settings settings,
                         const Stopwatch& stopwatch, SumMonitor& monitor);

}  // namespace arbopt
