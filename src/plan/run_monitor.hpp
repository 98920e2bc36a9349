// The monitor at the top of an optimisation: it holds the best solution and the bound, and a Watch.
#pragma once

#include <cmath>
#include <mutex>

#include "arbopt/solve.hpp"
#include "encode/encode.hpp"
#include "network/planted.hpp"
#include "run/keeper.hpp"
#include "run/settings.hpp"
#include "run/watch.hpp"

namespace arbopt {

template <class Algebra>
class RunMonitor final : public Keeper<typename Algebra::Value> {
 public:
  using Value = typename Algebra::Value;

  RunMonitor(const BasicEncoding<Algebra>& encoding, const Settings& settings, Stopwatch stopwatch)
      : Keeper<Value>(encoding.network.top, {}),
        encoding_(encoding),
        settings_(settings),
        watch_(settings, stopwatch, mutex_, [this] { return standing(); }) {
    this->report_bound(encoding.network.constant);
  }

  bool spend(Work /*work*/) override { return watch_.goes_on(); }
  void count(Counter counter, std::uint64_t amount) override { watch_.count(counter, amount); }
  void count_peak(Counter counter, std::uint64_t value) override {
    watch_.count_peak(counter, value);
  }
  void announce(std::string_view method, std::string_view reason) override {
    watch_.announce(method, reason);
  }

  void rethrow_callback_failure() const { watch_.rethrow_callback_failure(); }

  /// The state at the end. The objective is decoded, not yet checked against the model.
  Result result() const {
    const std::lock_guard lock(mutex_);
    rethrow_callback_failure();
    const Progress last = standing();
    Result result{.objective = last.objective, .bound = last.bound};
    if (has_solution_) result.assignment = best_;
    if (lower_ < upper_) {
      result.status = has_solution_ ? Status::feasible : Status::unknown;
    } else {
      result.status = has_solution_ ? Status::optimal : Status::infeasible;
    }
    result.tolerance = encoding_.tolerance;
    watch_.fill_in(result);
    return result;
  }

 private:
  using Keeper<Value>::mutex_, Keeper<Value>::upper_, Keeper<Value>::lower_, Keeper<Value>::best_;

  void note_change(bool is_solution) override {
    ARBOPT_ASSERT(!is_solution || encoding_.network.cost_of(best_) == upper_);
    if (planted_cost_ && *planted_cost_ < upper_)
      check_planted(!(*planted_cost_ < lower_), "a reported bound");
    has_solution_ |= is_solution;
    stop_if_gap_is_closed();
    if (!is_solution) return;
    count(Counter::solutions, 1);
    watch_.show_progress();
  }

  Progress standing() const {
    Progress state;
    if (has_solution_) state.objective = encoding_.decode(upper_);
    if (has_solution_ || lower_ < upper_) state.bound = encoding_.decode(std::min(lower_, upper_));
    return state;
  }

  void stop_if_gap_is_closed() {
    if (!(lower_ < upper_)) watch_.stop();
    if (settings_.gap <= 0 || !has_solution_) return;
    const Progress state = standing();
    if (!state.objective || !state.bound) return;
    const double gap = std::abs(state.objective->value - state.bound->value) + encoding_.tolerance;
    if (gap <= settings_.gap * std::abs(state.objective->value)) watch_.stop();
  }

  const BasicEncoding<Algebra>& encoding_;
  const Settings& settings_;
  const std::optional<Value> planted_cost_ = planted_cost(encoding_.network);
  bool has_solution_ = false;
  Watch watch_;
};

}  // namespace arbopt
