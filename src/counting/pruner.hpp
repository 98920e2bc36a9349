// The engine as counting uses it: it removes only values that no counted assignment takes.
#pragma once

#include <memory>

#include "propagate/engine.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

/// Also the monitor through which the engine, and others, account for their work.
class Pruner final : public Monitor {
 public:
  /// Throws Stopped.
  Pruner(const Network& network, const Settings& settings, SumMonitor& monitor)
      : top_(network.top), monitor_(monitor) {
    EngineOptions options(settings);
    options.level = network.top - network.constant == 1 ? Bound::ac : Bound::edac;
    options.tuning.dominance = options.tuning.elimination = false;  // they keep just one optimum
    engine_ = Engine::create(network, top_, options, *this);
  }

  Engine& engine() const { return *engine_; }
  Work spent() const { return spent_; }

  Cost upper_bound() const override { return top_; }
  Assignment best_solution() const override { return {}; }
  void report_solution(const Assignment& /*solution*/, Cost /*cost*/) override {}
  void report_bound(Cost /*bound*/) override {}
  bool spend(Work work) override {
    spent_ += work;
    return monitor_.spend(work);
  }
  void count(Counter counter, std::uint64_t amount) override { monitor_.count(counter, amount); }
  void count_peak(Counter counter, std::uint64_t value) override {
    monitor_.count_peak(counter, value);
  }

 private:
  const Cost top_;
  SumMonitor& monitor_;
  Work spent_ = 0;
  std::unique_ptr<Engine> engine_;
};

}  // namespace arbopt
