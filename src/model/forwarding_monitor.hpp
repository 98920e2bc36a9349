#pragma once

#include "model/monitor.hpp"

namespace arbopt {

/// Passes everything on. A monitor that stands between a method and the run overrides what it
/// changes.
class ForwardingMonitor : public Monitor {
 public:
  explicit ForwardingMonitor(Monitor& outer) : outer_(outer) {}

  Cost upper_bound() const override { return outer_.upper_bound(); }
  Assignment best_solution() const override { return outer_.best_solution(); }
  void report_solution(const Assignment& solution, Cost cost) override {
    outer_.report_solution(solution, cost);
  }
  void report_bound(Cost bound) override { outer_.report_bound(bound); }
  bool spend(Work work) override { return outer_.spend(work); }
  void count(Counter counter, std::uint64_t amount) override { outer_.count(counter, amount); }
  void count_peak(Counter counter, std::uint64_t value) override {
    outer_.count_peak(counter, value);
  }
  void announce(std::string_view method, std::string_view reason) override {
    outer_.announce(method, reason);
  }

 protected:
  Monitor& outer() const { return outer_; }

 private:
  Monitor& outer_;
};

}  // namespace arbopt
