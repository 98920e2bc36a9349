// The best solution and the lower bound of each part, and their sums for the monitor.
#pragma once

#include <mutex>
#include <vector>

#include "methods/cycles/reduction.hpp"
#include "run/monitor.hpp"

namespace arbopt::cycles {

/// Thread-safe. A part's bound holds for the solutions that beat the monitor's upper bound.
class Ledger {
 public:
  /// The form was made for the monitor's upper bound, or a higher one. Throws Stopped.
  Ledger(SpinForm form, Effort& effort);

  const Reduction& reduction() const { return reduction_; }
  const SpinGraph& graph(int part) const { return reduction_.parts()[part].graph; }
  int part_count() const { return static_cast<int>(reduction_.parts().size()); }

  /// The least cost from `bound` up that a solution of a part can have.
  Cost rounded_up(Cost bound) const;
  /// The highest cost of a solution of the part that is still wanted.
  Cost most_wanted(int part, const Monitor& monitor) const;

  /// Improves the values, and merges them into the part's best. Throws Stopped.
  void offer(int part, Spins values, Effort& effort);
  /// Offers the monitor's solution, if that is better than its own and is new. Throws Stopped.
  void adopt_solution(const Monitor& monitor, Effort& effort);
  /// Nothing in the part costs less than the smaller of this and its best solution.
  void raise_bound(int part, Cost bound);
  /// Tells the monitor the bound, and the solution if that is better.
  void publish(Monitor& monitor);
  /// The work of publishing a solution.
  Work publishing_work() const { return Work{40} * form_.spins; }

 private:
  struct Account {
    Cost bound;
    Cost cost = 0;  ///< of the best solution
  };

  const SpinForm form_;
  const Reduction reduction_;
  mutable std::mutex mutex_;
  std::vector<Spins> best_;
  std::vector<Account> accounts_;
  Account total_;
  Cost adopted_ = kInfinite;  ///< the upper bound at the last look at the monitor's solution
};

}  // namespace arbopt::cycles
