#pragma once

#include <utility>

#include "model/monitor.hpp"

namespace arbopt {

/// Gathers small amounts of work, so that the monitor hears of them about 20,000 times a second.
class WorkMeter {
 public:
  explicit WorkMeter(Monitor& monitor) : monitor_(monitor) {}

  /// False once the monitor has asked for a stop.
  bool spend(Work work) {
    constexpr Work kBetweenReports = 50'000;
    total_ += work;
    if (total_ - reported_ >= kBetweenReports) {
      may_go_on_ = monitor_.spend(total_ - std::exchange(reported_, total_));
    }
    return may_go_on_;
  }

  Work total() const { return total_; }

 private:
  Monitor& monitor_;
  Work total_ = 0;
  Work reported_ = 0;
  bool may_go_on_ = true;
};

}  // namespace arbopt
