// The cheapest way to give every row its own column, by shortest augmenting paths (the Hungarian
// method as Jonker and Volgenant put it; as a bound in search, Focacci, Lodi and Milano). Columns
// have prices >= 0. Whatever the prices, each row pays at least its cheapest edge with the price
// included, and the prices of all columns are refunded: so a search that is cut short still gives a
// bound. Prices and matching carry over between calls, and only rows that have changed cost time.
#pragma once

#include "propagate/constraints/value_graph.hpp"

namespace arbopt {

class AssignmentBound {
 public:
  AssignmentBound(int rows, int columns);

  /// Sets the reduced costs. Every edge must belong to a matching of all rows. Nothing if the
  /// effort ran out before the prices were of any use.
  std::optional<Cost> solve(const ValueGraph& graph, Work& work);

 private:
  Cost priced(const ValueGraph::Edge& edge) const {
    return edge.entry->cost + prices_[edge.column];
  }
  void warm_up(const ValueGraph& graph, Work& work);
  void keep_cheapest_pairs(const ValueGraph& graph, Work& work);
  void add_row(const ValueGraph& graph, int root, Work& work);

  Matching matching_;
  std::vector<Cost> prices_;
  std::vector<Cost> row_costs_;  ///< of the cheapest edge, with its price
  std::vector<Cost> distances_;  ///< kInfinite between searches
  std::vector<int> live_columns_;
  std::vector<char> is_live_;
  std::vector<int> reached_;
};

}  // namespace arbopt
