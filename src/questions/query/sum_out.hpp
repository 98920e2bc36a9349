// Marginal MAP by elimination. Each part becomes one table on its boundary, and what is left is a
// plain maximum over the query.
#pragma once

#include "questions/query/query_problem.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

struct SumOutCost {
  double work = 0;
  double bytes = 0;  ///< with room for `solve` to work on the tables that are left
};

/// Infinite if it is out of the question.
SumOutCost cost_of_summing_out(const QueryProblem& problem, Effort& effort);

/// On the same variables, of which those that were summed have one value. Throws Stopped.
FactorNetwork sum_out(const QueryProblem& problem, const Settings& settings, SumMonitor& monitor);

}  // namespace arbopt
