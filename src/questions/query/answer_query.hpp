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

/// Any values give right answers. Tests set them to reach every path on small problems.
struct QueryPolicy {
  /// Elimination of this much work is taken without trying anything else.
  double cheap_work = 2e7;
  /// It is taken later, once it costs no more than this many times the work so far.
  double elimination_ratio = 4;
  double first_bound_work = 1e5;  ///< of one pass of the first mini-buckets
  double most_bound_work = HUGE_VAL;
  /// A part keeps its tables if their cells are at most 2 to the power of this. In a larger one,
  /// setting up each sum anew costs little, and simplification may gain much.
  double kept_bits = 24;
};

/// The result's `query` has a value for every variable of the network, 0 if it is not queried.
QueryResult answer_query(FactorNetwork network, std::vector<bool> is_queried, Settings settings,
                         const QueryPolicy& policy, const Stopwatch& stopwatch,
                         SumMonitor& monitor);

}  // namespace arbopt
