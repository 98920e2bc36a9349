// The one object through which a method talks to the rest of a run. A method is a plain function
// of a network, settings and a monitor. It needs no way to pause: when methods take turns, the
// monitor suspends it inside `spend`. Others may lower the upper bound at any moment.
#pragma once

#include <cstdint>
#include <string_view>

#include "arbopt/model.hpp"
#include "run/counters.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// Costs are those of the method's network, its constant included. Every call is thread-safe.
template <class Value>
class BasicMonitor {
 public:
  virtual ~BasicMonitor() = default;

  /// Only cheaper solutions are wanted. Never above the network's top, and never rises.
  virtual Value upper_bound() const = 0;
  /// The best known solution, or empty. There may be none that costs exactly upper_bound().
  virtual Assignment best_solution() const = 0;

  /// Ignored unless `cost` is below the upper bound.
  virtual void report_solution(const Assignment& solution, Value cost) = 0;
  /// Nothing costs less than the smaller of `bound` and the upper bound.
  virtual void report_bound(Value bound) = 0;
  /// Nothing beats the upper bound: the run is decided.
  void report_exhausted() { report_bound(upper_bound()); }

  /// Accounts for work done. Once it returns false the method must report its bound and return.
  /// It costs some tens of nanoseconds: call it every 0.01 to 1 ms.
  [[nodiscard]] virtual bool spend(Work work) = 0;

  /// A guess at the work that it still needs for a proof, for whoever shares out the work.
  virtual void forecast(double /*work*/) {}

  virtual void count(Counter counter, std::uint64_t amount) = 0;
  /// For counters that are a size: keeps the largest.
  virtual void count_peak(Counter counter, std::uint64_t value) = 0;

  /// Tells the user which method is at work, and why. For the planner alone.
  virtual void announce(std::string_view /*method*/, std::string_view /*reason*/) {}
};

using Monitor = BasicMonitor<Cost>;

}  // namespace arbopt
