// Bucket elimination on tables that list only their possible tuples. A step joins its inputs by
// hashing, and drops each tuple that any function within its variables forbids, even one of a later
// bucket. Where hard constraints are tight this reaches far wider problems than whole tables do,
// but a tuple costs some twenty times more, and their number is not known beforehand.
#pragma once

#include <optional>

#include "counting/counted_network.hpp"
#include "counting/natural.hpp"
#include "eliminate/schedule.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

/// For a network that has been narrowed, and has no native constraints.
class SparseElimination {
 public:
  /// A tuple. Each variable has its own field, apart from those that it shares a bucket with.
  using Key = unsigned __int128;

  /// Throws Stopped, as `run` does.
  SparseElimination(const CountedNetwork& counted, std::span<const int> order, Effort& effort);

  /// False if a key is too short for a bucket, or a run has passed its room.
  bool may_fit() const { return may_fit_; }
  /// The tuples to expect in all steps, if functions forbid independently of each other.
  double expected_tuples(Effort& effort) const;
  /// Nothing if it needs more work than `budget`, or more bytes than `room`.
  std::optional<Natural> run(Work budget, std::size_t room, SumMonitor& monitor);

 private:
  class Join;
  struct Table;

  bool place_fields();
  Key mask_of(std::span<const int> variables) const;
  std::vector<int> filters_of(int step) const;
  std::optional<Table> table_of(int function) const;
  Table table_of_values(std::span<const int> variable, bool is_weighted) const;

  const CountedNetwork& counted_;
  BucketTree tree_;
  Schedule schedule_;
  std::vector<int> steps_;   ///< by variable: the one that eliminates it, or -1
  std::vector<int> shifts_;  ///< by variable: where its field starts
  std::vector<Key> masks_;
  bool may_fit_ = false;
};

}  // namespace arbopt
