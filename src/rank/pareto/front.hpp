// The pairs of costs that no other known pair dominates, each with a solution. They make a
// staircase, and whatever is missing lies in the gaps below it. Every call is thread-safe.
#pragma once

#include <atomic>
#include <cstddef>
#include <map>
#include <mutex>
#include <optional>

#include "rank/pareto/two_objectives.hpp"

namespace arbopt {

class Front {
 public:
  explicit Front(std::size_t memory_bytes) : room_(memory_bytes) {}

  /// False if a known pair is as good in both costs.
  bool offer(const CostPair& costs, const Assignment& solution);
  bool has_outgrown_memory() const { return bytes_ > room_; }

  /// Among those whose other cost is below `limit`, the best in this objective.
  std::optional<CostPair> best(int objective, Cost limit) const;
  /// The first one whose first cost is above this.
  std::optional<CostPair> after(Cost first) const;
  /// The next one on the lower convex hull of this point and those after it.
  std::optional<CostPair> next_corner(const CostPair& point) const;
  Assignment solution_of(const CostPair& point) const;

  /// What may be missing from `low` up to, but not including, `high` weighs less than this. It is 0
  /// if there is no gap. Adds the steps that it has looked at to `steps`.
  Cost ceiling(const CostPair& low, const CostPair& high, const Weighting& weighting,
               std::size_t& steps) const;

 private:
  struct Point {
    Cost second;
    Assignment solution;
  };
  using Points = std::map<Cost, Point>;  ///< by first cost, so the second falls

  static CostPair costs_of(const Points::value_type& entry) {
    return {entry.first, entry.second.second};
  }

  const std::size_t room_;
  std::atomic<std::size_t> bytes_ = 0;
  mutable std::mutex mutex_;
  Points points_;
};

}  // namespace arbopt
