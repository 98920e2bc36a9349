// What every run does, whatever it computes: it watches the limits, keeps the statistics, and calls
// the user back.
#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <exception>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <utility>

#include "run/counters.hpp"
#include "run/settings.hpp"

namespace arbopt {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

/// Part of the monitor at the top of a run, whose mutex it shares.
class Watch {
 public:
  /// `standing` gives the objective and the bound, and is called under the lock.
  Watch(const Settings& settings, Stopwatch stopwatch, std::mutex& mutex,
        std::function<Progress()> standing)
      : settings_(settings), stopwatch_(stopwatch), mutex_(mutex), standing_(std::move(standing)) {}

  /// False once the run must stop.
  bool goes_on() {
    if (must_stop_.load(std::memory_order_relaxed)) return false;
    const double now = stopwatch_.seconds();
    if (now >= settings_.time_limit.value_or(HUGE_VAL)) stop();
    if (settings_.tuning.stop_after && ++calls_ > *settings_.tuning.stop_after) stop();
    if (settings_.interrupt != nullptr && settings_.interrupt->load()) stop();
    if (settings_.on_progress && now >= next_progress_.load(std::memory_order_relaxed)) {
      const std::lock_guard lock(mutex_);
      show_progress();
    }
    return !must_stop_.load(std::memory_order_relaxed);
  }
  void stop() { must_stop_ = true; }

  void count(Counter counter, std::uint64_t amount) {
    counters_[static_cast<int>(counter)].fetch_add(amount, std::memory_order_relaxed);
  }

  void count_peak(Counter counter, std::uint64_t value) {
    const std::lock_guard lock(mutex_);
    auto& peak = counters_[static_cast<int>(counter)];
    if (value > peak) peak = value;
  }

  void announce(std::string_view method, std::string_view reason) {
    const std::lock_guard lock(mutex_);
    const bool is_new_turn = method_ != method;
    method_ = method;
    reason_ = reason;
    if (is_new_turn) show_progress();
  }

  void rethrow_callback_failure() const {
    if (callback_failure_) std::rethrow_exception(callback_failure_);
  }

  // The caller of these two holds the lock.

  void show_progress() {
    if (!settings_.on_progress || callback_failure_) return;
    try {
      Progress progress = standing_();
      progress.seconds = stopwatch_.seconds();
      progress.method = method_;
      settings_.on_progress(progress);
    } catch (...) {
      callback_failure_ = std::current_exception();
      stop();
    }
    next_progress_ = stopwatch_.seconds() + kProgressInterval;
  }

  /// Sets the method, the reason and the statistics of a result.
  template <class AnyResult>
  void fill_in(AnyResult& result) const {
    result.method = method_;
    result.reason = reason_;
    for (int i = 0; i < counters_.size(); ++i) {
      if (counters_[i] > 0 || Counter{i} == Counter::nodes)
        result.stats[std::string(kCounterNames[i])] = counters_[i];
    }
  }

 private:
  static constexpr double kProgressInterval = 0.1;

  const Settings& settings_;
  const Stopwatch stopwatch_;
  std::mutex& mutex_;
  const std::function<Progress()> standing_;

  std::string method_{name_of(settings_.method)};
  std::string reason_ = settings_.method == Method::automatic
                            ? "the run ended before a method had to be chosen"
                            : "it was asked for";
  std::exception_ptr callback_failure_;

  std::atomic<bool> must_stop_ = false;
  std::atomic<int> calls_ = 0;
  std::atomic<double> next_progress_ = 0;
  std::array<std::atomic<std::uint64_t>, kCounterNames.size()> counters_{};
};

}  // namespace arbopt
