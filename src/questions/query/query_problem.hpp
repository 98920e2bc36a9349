// Marginal MAP on a network. Once the query has values, the other variables fall into connected
// parts, and each is summed by itself. An order for it eliminates all parts before the query.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "run/settings.hpp"
#include "structure/ordering.hpp"
#include "sums/factor_network.hpp"

namespace arbopt {

/// Its variables are numbered anew: first those that are summed, then the boundary.
struct QueryPart {
  FactorNetwork network;
  int summed = 0;
  std::vector<int> variables;  ///< their numbers in the whole
  Ordering given_boundary;     ///< for a sum in which the boundary has values
  Ordering open_boundary;      ///< for a sum that leaves a table on it
  Ordering bushy;  ///< likewise, by min-fill; though wider, it may suit mini-buckets better

  /// The query variables that share a factor with the part.
  std::span<const int> boundary() const { return std::span(variables).subspan(summed); }
};

/// The boundary is last in all orders of a part.
struct QueryProblem {
  /// Follows `order`, if it is not empty, as far as it can. Throws Stopped.
  QueryProblem(FactorNetwork factors, std::vector<bool> queried, std::span<const int> order,
               const Settings& settings, Effort& effort);

  /// Looks for better orders of the parts with at most about so much work. Throws Stopped.
  void improve_orders(Work work, const Settings& settings, Effort& effort);
  /// Of all variables, from one of the orders that each part has. Throws Stopped.
  std::vector<int> elimination_order(Ordering QueryPart::*ordering, const Settings& settings,
                                     Effort& effort) const;

  FactorNetwork network;
  std::vector<bool> is_queried;
  std::vector<QueryPart> parts;
  std::vector<int> part_of;        ///< by variable; -1 for the query
  std::vector<int> query_factors;  ///< those in no part
  std::vector<int> given_order;    ///< or empty
  std::uint64_t order_searches = 0;
};

/// The part's shape once the boundary has values.
Hypergraph shape_given_boundary(const QueryPart& part);

}  // namespace arbopt
