// Predicts the work that a best-first search has left, from random paths below a sample of its open
// subproblems (Knuth, 1975). Its bound says little about that: it often lags until the very end.
#pragma once

#include "run/forwarding_monitor.hpp"
#include "search/depth_first.hpp"
#include "search/frontier.hpp"
#include "util/random.hpp"

namespace arbopt {

/// The monitor of one worker, whose work it counts.
class Forecaster final : public ForwardingMonitor {
 public:
  using ForwardingMonitor::ForwardingMonitor;

  bool spend(Work work) override {
    spent_ += work;
    return outer().spend(work);
  }

  /// Between dives. Now and then it spends a small share of the work on a new forecast.
  void update(DepthFirstSearch& search, const Frontier& frontier);

 private:
  Rng rng_{0};
  Work spent_ = 0;
  Work spent_at_last_ = 0;
  double last_ = 0;
};

}  // namespace arbopt
