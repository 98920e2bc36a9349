// The best order found so far, and what each kind of elimination would do along it.
#pragma once

#include <memory>
#include <optional>

#include "counting/as_tables.hpp"
#include "counting/count_elimination.hpp"
#include "counting/sparse_elimination.hpp"
#include "structure/ordering.hpp"

namespace arbopt {

/// Each call may throw Stopped.
class EliminationPlans {
 public:
  EliminationPlans(TableForm form, const Settings& settings, SumMonitor& monitor);

  const CountedNetwork& counted() const { return form_.counted; }
  const Ordering& order() const { return order_; }
  /// The bits of the order's tables, as a share of those of all assignments.
  double breadth() const { return order_.cell_bits / all_bits_; }
  void improve_order(Work budget);

  /// For each thread; infinite if whole tables do not fit.
  double table_work() const { return table_work_; }
  Natural count_on_whole_tables();
  /// Nothing if the budget or the memory runs out.
  std::optional<Natural> count_on_sparse_tables(Work budget);
  bool has_hope() const { return whole_ || sparse_ || wants_sparse_plan_; }

 private:
  void follow_best_order();
  void plan_sparse_tables();

  const TableForm form_;
  const Settings& settings_;
  SumMonitor& monitor_;
  Effort effort_;
  const Hypergraph shape_;
  double all_bits_ = 0;
  OrderSearch orders_;
  Ordering order_;
  std::optional<CountElimination> whole_;
  double table_work_ = 0;
  std::unique_ptr<SparseElimination> sparse_;
  bool wants_sparse_plan_ = false;
};

}  // namespace arbopt
