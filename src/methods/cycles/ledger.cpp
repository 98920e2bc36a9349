#include "methods/cycles/ledger.hpp"

#include <algorithm>
#include <utility>

#include "methods/cycles/rounding.hpp"
#include "util/assertion.hpp"

namespace arbopt::cycles {
namespace {

/// No doubled cost reaches kMostWeight, so a higher bound says no more.
Cost doubled_upper_bound(const Monitor& monitor) {
  return 2 * std::min(monitor.upper_bound(), SpinForm::kMostWeight);
}

}  // namespace

Ledger::Ledger(SpinForm form, Effort& effort)
    : form_(std::move(form)),
      reduction_(form_, effort),
      total_{reduction_.constant(), reduction_.constant()} {
  for (int part = 0; part < part_count(); ++part) {
    best_.emplace_back(graph(part).spin_count());
    accounts_.push_back({rounded_up(graph(part).trivial_bound())});
    total_.bound += accounts_.back().bound;
  }
}

// A part costs 0 if its spins are equal, so all its costs are multiples of the step.
Cost Ledger::rounded_up(Cost bound) const {
  const Cost excess = bound % form_.step;
  return bound - excess + (excess > 0 ? form_.step : 0);
}

Cost Ledger::most_wanted(int part, const Monitor& monitor) const {
  const Cost upper_bound = doubled_upper_bound(monitor);
  const std::lock_guard lock(mutex_);
  const Cost others = total_.bound - accounts_[part].bound;
  return rounded_up(std::min(accounts_[part].cost, upper_bound - others)) - form_.step;
}

// The work is done outside the lock, since a worker may be suspended whenever it spends.
void Ledger::offer(int part, Spins values, Effort& effort) {
  descend(graph(part), values, effort);
  std::unique_lock lock(mutex_);
  Spins merged = best_[part];
  lock.unlock();
  take_better_clusters(graph(part), merged, values, effort);
  const Cost cost = graph(part).cost_of(merged);
  ARBOPT_ASSERT(cost <= graph(part).cost_of(values) && cost % form_.step == 0);
  lock.lock();
  if (cost > accounts_[part].cost) return;
  best_[part] = std::move(merged);
  total_.cost += cost - std::exchange(accounts_[part].cost, cost);
}

void Ledger::adopt_solution(const Monitor& monitor, Effort& effort) {
  const Cost upper_bound = doubled_upper_bound(monitor);
  {
    const std::lock_guard lock(mutex_);
    if (upper_bound >= std::min(total_.cost, adopted_)) return;
    adopted_ = upper_bound;
  }
  Assignment solution = monitor.best_solution();
  if (solution.empty()) return;
  solution.push_back(0);  // the reference
  for (int part = 0; part < part_count(); ++part) {
    Spins values;
    for (const int name : reduction_.parts()[part].names) values.push_back(solution[name]);
    offer(part, std::move(values), effort);
  }
}

void Ledger::raise_bound(int part, Cost bound) {
  const std::lock_guard lock(mutex_);
  Account& account = accounts_[part];
  bound = std::max(account.bound, std::min(bound, account.cost));
  total_.bound += bound - std::exchange(account.bound, bound);
}

void Ledger::publish(Monitor& monitor) {
  const Cost upper_bound = doubled_upper_bound(monitor);
  std::unique_lock lock(mutex_);
  const Account total = total_;
  const Spins values = total.cost < upper_bound ? reduction_.lift(best_) : Spins();
  lock.unlock();
  if (!values.empty()) {
    ARBOPT_ASSERT(form_.doubled_cost(values) == total.cost);
    monitor.report_solution(form_.assignment_of(values), total.cost / 2);
  }
  monitor.report_bound(std::clamp<Cost>(total.bound / 2, 0, monitor.upper_bound()));
}

}  // namespace arbopt::cycles
