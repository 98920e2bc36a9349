#pragma once

#include "run/side_monitor.hpp"

namespace arbopt {

/// Passes everything on. A monitor that stands between a method and the run overrides what it
/// changes.
class ForwardingMonitor : public SideMonitor<Cost, Cost> {
 public:
  explicit ForwardingMonitor(Monitor& outer) : SideMonitor(outer) {}

  Cost upper_bound() const override { return outer().upper_bound(); }
  Assignment best_solution() const override { return outer().best_solution(); }
  void report_solution(const Assignment& solution, Cost cost) override {
    outer().report_solution(solution, cost);
  }
  void report_bound(Cost bound) override { outer().report_bound(bound); }
  void forecast(double work) override { outer().forecast(work); }
};

}  // namespace arbopt
