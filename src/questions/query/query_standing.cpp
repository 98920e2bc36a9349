#include "questions/query/query_standing.hpp"

#include <algorithm>
#include <utility>

namespace arbopt {

void QueryStanding::note_bound(double bound) {
  monitor_.report_upper(bound_ = std::min(bound_, bound));
  is_closed_ |= bound_ == -HUGE_VAL || bound_ - best_ <= tolerance_;
}

bool QueryStanding::note_solution(Assignment solution, double log_sum) {
  if (log_sum <= best_) return false;
  solution_ = std::move(solution);
  monitor_.report_lower(best_ = log_sum);
  monitor_.count(Counter::solutions, 1);
  monitor_.show_progress();
  note_bound(bound_);
  return true;
}

void QueryStanding::note_tolerance(double tolerance) {
  tolerance_ = std::max(tolerance_, tolerance);
}

void QueryStanding::note_maximum(Result maximum) {
  note_tolerance(maximum.tolerance);
  if (maximum.assignment && maximum.objective && maximum.objective->value > best_) {
    solution_ = *maximum.assignment;
    best_ = maximum.objective->value;
  }
  if (maximum.bound) bound_ = std::min(bound_, maximum.bound->value);
  is_closed_ = maximum.status == Status::optimal || maximum.status == Status::infeasible;
  maximum_ = std::move(maximum);
}

QueryResult QueryStanding::result() const {
  SumResult watched = monitor_.result();
  QueryResult result;
  if (has_solution()) {
    result.status = is_closed_ ? Status::optimal : Status::feasible;
    result.objective = {.value = best_};
    result.query = solution_;
  } else {
    result.status = is_closed_ ? Status::infeasible : Status::unknown;
  }
  if (result.status != Status::infeasible)
    result.bound = {.value = is_closed_ ? best_ : std::max(bound_, best_)};
  result.tolerance = tolerance_;
  result.method = std::move(watched.method);
  result.reason = std::move(watched.reason);
  result.stats = std::move(watched.stats);
  if (!maximum_) return result;
  result.reason += ", and the maximum over the query was left to " + maximum_->method;
  for (const auto& [name, count] : maximum_->stats) {
    std::uint64_t& total = result.stats[name];
    total = name == "width" || name == "i_bound" ? std::max(total, count) : total + count;
  }
  return result;
}

}  // namespace arbopt
