// A lower bound by structured mean field (Saul and Jordan). Some variables are cut out, so that
// the rest is narrow, and each gets a distribution of its own. By Jensen's inequality, the
// logarithm of the sum is at least their entropy plus that of the exact sum over the rest, in
// which each table is averaged over the cut variables.
//
// It starts with the cut variables fixed at a solution, and each round can only raise the bound.
// So unlike plain mean field it stays finite however many zeros there are.
#pragma once

#include <cstddef>
#include <vector>

#include "sums/weighted_buckets.hpp"

namespace arbopt {

/// Variables are in the numbers of the tree, to which it refers. Every call throws Stopped.
class MeanField {
 public:
  /// Cuts until no bucket has more than `most_cells`, where the `beliefs` promise least loss.
  MeanField(const LogTree& tree, std::size_t most_cells, const Distributions& beliefs,
            const Assignment& solution, Effort& effort);

  const WeightedPlan& plan() const { return plan_; }
  /// One more round. The logarithm of a lower bound, with a margin for rounding.
  double improve();
  /// Of the distribution that gave the last bound, which was finite.
  Distributions marginals();

 private:
  template <class Visit>
  void for_each_cell(int table, int free_variable, Visit visit);
  void update(int variable, const Distributions& table_beliefs);
  void update_all();

  const LogTree& tree_;
  Effort& effort_;
  std::vector<bool> is_frozen_;  // a variable of a long function keeps the solution's value
  std::vector<bool> is_cut_;
  LogTables rest_;  // a table for each of the tree's
  WeightedPlan plan_;
  WeightedBuckets buckets_;
  Lists tables_of_;  // by variable
  Distributions chances_;
  bool has_sum_ = false;
  std::vector<int> values_;
};

}  // namespace arbopt
