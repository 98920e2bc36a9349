// A part of the plane in which the front may lack points, and the monitor of the searches in it.
// Costs are weighted sums. Unlike the optimum, a point lowers the upper bound only when it fills
// the gap that reaches highest; a bound says that no lighter point is missing.
#pragma once

#include <algorithm>
#include <atomic>
#include <mutex>

#include "rank/pareto/front.hpp"
#include "run/side_monitor.hpp"

namespace arbopt {

class Box final : public SideMonitor<Cost, Cost> {
 public:
  /// From `from` up to, but not including, `to`.
  Box(const TwoObjectives& two, Front& known, CostPair from, CostPair to, Weighting weights,
      Monitor& outer)
      : SideMonitor(outer), objectives(two), front(known), low(from), high(to), weighting(weights) {
    lower_ceiling();
  }

  Cost upper_bound() const override { return ceiling_; }
  Assignment best_solution() const override { return {}; }

  void report_solution(const Assignment& solution, Cost /*cost*/) override {
    if (!front.offer(objectives.costs_of(solution), solution)) return;
    const std::lock_guard lock(mutex_);
    if (++new_points_ * kStepsPerPoint >= steps_) lower_ceiling();
  }
  void report_bound(Cost bound) override {
    const std::lock_guard lock(mutex_);
    floor_ = std::max(floor_.load(), bound);
  }
  bool spend(Work work) override {
    return outer().spend(work) && !is_complete() && !front.has_outgrown_memory();
  }

  bool is_complete() const { return floor_ >= ceiling_; }

  const TwoObjectives& objectives;
  Front& front;
  const CostPair low, high;
  const Weighting weighting;

 private:
  /// A long staircase is not walked for every new point.
  static constexpr std::size_t kStepsPerPoint = 256;

  void lower_ceiling() {
    steps_ = new_points_ = 0;
    ceiling_ = front.ceiling(low, high, weighting, steps_);
  }

  std::mutex mutex_;
  std::atomic<Cost> floor_ = 0;
  std::atomic<Cost> ceiling_ = 0;
  std::size_t steps_ = 0;
  std::size_t new_points_ = 0;
};

}  // namespace arbopt
