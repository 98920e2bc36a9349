// The sum of one part, for one assignment of its boundary after another. All tables are kept, and
// only those that depend on a variable that has changed are made again.
#pragma once

#include <span>
#include <vector>

#include "questions/query/query_problem.hpp"
#include "sums/restrict_factor.hpp"
#include "sums/scaled_table.hpp"
#include "sums/sum_steps.hpp"

namespace arbopt {

/// It refers to the part and the effort.
class KeptSum {
 public:
  /// Allocates no table yet. Throws Stopped.
  KeptSum(const QueryPart& part, const Settings& settings, Effort& effort);

  double bytes() const;
  /// The assignment is of the whole problem. Throws Stopped, and is useless after that.
  double log_sum(std::span<const int> assignment);

 private:
  void mark_stale(int table);
  void make(int table);

  const QueryPart& part_;
  Effort& effort_;
  BucketTree tree_;  // in which the boundary's variables have one value
  Schedule schedule_;
  SumProduct stepper_;
  Lists factors_of_;          // by variable
  std::vector<int> readers_;  // by table: the one that is made from it, or -1
  std::vector<std::size_t> starts_;
  std::vector<double> cells_;
  std::vector<ScaledTable> tables_;
  KeptValues values_;
  std::vector<bool> is_stale_;
  std::vector<int> stale_;
  std::vector<int> constants_;
  std::vector<ScaledTable*> inputs_;
};

}  // namespace arbopt
