// The monitor at the top of a sum: it holds the logarithms of a lower and an upper bound, and a
// Watch. Every call is thread-safe.
#pragma once

#include <algorithm>
#include <cmath>
#include <mutex>

#include "arbopt/sums.hpp"
#include "run/watch.hpp"
#include "util/effort.hpp"

namespace arbopt {

class SumMonitor {
 public:
  SumMonitor(const Settings& settings, Stopwatch stopwatch)
      : watch_(settings, stopwatch, mutex_, [this] { return standing(); }) {}

  /// Once it returns false, the caller must report what it knows and return.
  [[nodiscard]] bool spend(Work /*work*/) { return watch_.goes_on(); }
  void count(Counter counter, std::uint64_t amount) { watch_.count(counter, amount); }
  void count_peak(Counter counter, std::uint64_t value) { watch_.count_peak(counter, value); }
  void announce(std::string_view method, std::string_view reason) {
    watch_.announce(method, reason);
  }

  void report_lower(double log_lower) {
    const std::lock_guard lock(mutex_);
    log_lower_ = std::max(log_lower_, log_lower);
  }
  void report_upper(double log_upper) {
    const std::lock_guard lock(mutex_);
    log_upper_ = std::min(log_upper_, log_upper);
  }

  void show_progress() {
    const std::lock_guard lock(mutex_);
    watch_.show_progress();
  }

  /// As `bounded`, for the caller to improve on. Throws what the user's callback threw.
  SumResult result() const {
    const std::lock_guard lock(mutex_);
    watch_.rethrow_callback_failure();
    SumResult result{.log_lower = log_lower_, .log_upper = log_upper_};
    watch_.fill_in(result);
    return result;
  }

 private:
  Progress standing() const {
    Progress state;
    if (std::isfinite(log_lower_)) state.objective = {.value = log_lower_};
    if (std::isfinite(log_upper_)) state.bound = {.value = log_upper_};
    return state;
  }

  mutable std::mutex mutex_;
  double log_lower_ = -HUGE_VAL;
  double log_upper_ = HUGE_VAL;
  Watch watch_;
};

}  // namespace arbopt
