#pragma once

#include <algorithm>

#include "network/algebra.hpp"
#include "run/forwarding_monitor.hpp"

namespace arbopt {

/// For a network in which every solution costs `offset` more, which may be negative.
class OffsetMonitor final : public ForwardingMonitor {
 public:
  OffsetMonitor(Monitor& outer, Cost offset) : ForwardingMonitor(outer), offset_(offset) {}

  Cost upper_bound() const override { return std::max<Cost>(outer().upper_bound() + offset_, 0); }
  void report_solution(const Assignment& solution, Cost cost) override {
    outer().report_solution(solution, cost - offset_);
  }
  void report_bound(Cost bound) override {
    outer().report_bound(std::clamp<Cost>(bound - offset_, 0, kInfinite));
  }

 private:
  const Cost offset_;
};

}  // namespace arbopt
