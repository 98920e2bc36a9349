// Counting by bucket elimination, on the tables of count_table.hpp. Nothing is read back, so each
// table is made when it is needed and freed once it is used.
#pragma once

#include "counting/counted_network.hpp"
#include "counting/natural.hpp"
#include "eliminate/exact.hpp"
#include "eliminate/schedule.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

/// For a network that has been narrowed, and has no native constraints.
class CountElimination {
 public:
  /// Throws Stopped, as `run` does.
  CountElimination(const CountedNetwork& counted, std::span<const int> order, Effort& effort);

  /// The bytes are an upper bound.
  EliminationCost predict() const;
  Natural run(const Settings& settings, SumMonitor& monitor) const;

 private:
  const CountedNetwork& counted_;
  BucketTree tree_;
  Schedule schedule_;
};

}  // namespace arbopt
