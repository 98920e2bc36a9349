// The best values of a query so far, and the bound, in logarithms.
#pragma once

#include <cmath>
#include <optional>

#include "arbopt/sums.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

/// It passes what it hears on to the monitor.
class QueryStanding {
 public:
  QueryStanding(double gap, SumMonitor& monitor) : gap_(gap), monitor_(monitor) {}

  const Assignment& solution() const { return solution_; }
  double best() const { return best_; }
  double bound() const { return bound_; }
  double tolerance() const { return tolerance_; }
  bool has_solution() const { return best_ > -HUGE_VAL; }
  bool is_closed() const { return is_closed_; }
  double allowed_gap() const { return has_solution() ? gap_ * std::abs(best_) : 0; }

  /// For an Effort. Also false once the gap is small enough.
  bool spend(Work work) {
    return monitor_.spend(work) && !(gap_ > 0 && bound_ - best_ <= allowed_gap());
  }

  void note_bound(double bound);
  /// Whether it is the best so far.
  bool note_solution(Assignment solution, double log_sum);
  void note_tolerance(double tolerance);
  /// No solution is better than the best, or there is none.
  void close() { is_closed_ = true; }
  /// What `solve` has found once all other variables were summed out.
  void note_maximum(Result maximum);

  QueryResult result() const;

 private:
  double gap_;
  SumMonitor& monitor_;
  Assignment solution_;
  double best_ = -HUGE_VAL;
  double bound_ = HUGE_VAL;
  double tolerance_ = 0;
  bool is_closed_ = false;
  std::optional<Result> maximum_;
};

}  // namespace arbopt
