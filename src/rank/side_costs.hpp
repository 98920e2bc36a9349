#pragma once

#include <span>
#include <vector>

#include "eliminate/bucket_tree.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// Totals that a sweep keeps beside the network's cost: less is better, and none falls below zero.
/// Variables and assignments are in the network's numbers.
class SideCosts {
 public:
  virtual ~SideCosts() = default;

  /// The variables will be assigned in the order of the tree. Returns the totals before the first.
  virtual std::vector<Cost> begin(const BucketTree& tree) = 0;
  /// Writes what the variable's value adds to each total, and returns the work done. Of the other
  /// variables it may read those that came earlier and share a function with this one.
  virtual Work charge(int variable, const Assignment& assignment, std::span<Cost> added) const = 0;
  /// False if no wanted solution has these totals once the variable is assigned.
  virtual bool admits(int variable, std::span<const Cost> totals) const = 0;
};

}  // namespace arbopt
