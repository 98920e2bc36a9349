#include "questions/query/kept_sum.hpp"

#include <algorithm>
#include <functional>

namespace arbopt {

KeptSum::KeptSum(const QueryPart& part, const Settings& settings, Effort& effort)
    : part_(part),
      effort_(effort),
      tree_(shape_given_boundary(part), part.given_boundary.variables),
      schedule_(list_sum_steps(tree_, false, effort).schedule),
      stepper_(tree_.shape.sizes, settings, effort),
      factors_of_(hypergraph_of(part.network).scopes.transposed(part.network.variable_count())),
      readers_(schedule_.scopes.size(), -1),
      starts_{0},
      tables_(readers_.size()),
      values_(part.variables.size()),
      is_stale_(readers_.size()) {
  effort.spend_or_throw(3000);
  for (int step = 0; step < schedule_.step_count(); ++step) {
    for (const int input : schedule_.inputs[step]) readers_[input] = schedule_.message_of(step);
  }
  for (int table = 0; table < readers_.size(); ++table) {
    starts_.push_back(starts_.back() + cell_count(schedule_.scopes[table], tree_.shape.sizes));
    if (schedule_.scopes[table].empty()) constants_.push_back(table);
    mark_stale(table);
  }
}

double KeptSum::bytes() const {
  constexpr double kBytesPerTable = 200;
  return sizeof(KeptSum) + sizeof(double) * static_cast<double>(starts_.back()) +
         kBytesPerTable * static_cast<double>(tables_.size());
}

void KeptSum::mark_stale(int table) {
  for (; table >= 0 && !is_stale_[table]; table = readers_[table]) {
    is_stale_[table] = true;
    stale_.push_back(table);
  }
}

void KeptSum::make(int table) {
  // Tables are first made in sequence, so the pages are touched a table at a time.
  cells_.resize(std::max(cells_.size(), starts_[table + 1] + kTablePadding / sizeof(double)));
  ScaledTable& result = tables_[table] = {schedule_.scopes[table], &cells_[starts_[table]]};
  const int step = table - schedule_.function_count();
  if (step < 0) {
    const Factor slice = restricted(part_.network.functions[table], part_.network.sizes, values_);
    tree_.lay_out(slice, result.scope, result.cells, std::identity());
    effort_.spend(std::ssize(part_.network.functions[table].table->tuples) +
                  10 * static_cast<Work>(starts_[table + 1] - starts_[table]));
    return;
  }
  inputs_.clear();
  for (const int input : schedule_.inputs[step]) inputs_.push_back(&tables_[input]);
  stepper_.project(inputs_, result);
}

double KeptSum::log_sum(std::span<const int> assignment) {
  cells_.reserve(starts_.back() + kTablePadding / sizeof(double));
  for (int variable = part_.summed; variable < values_.size(); ++variable) {
    const int value = assignment[part_.variables[variable]];
    if (!values_[variable].empty() && values_[variable][0] == value) continue;
    values_[variable] = {value};
    for (const int function : factors_of_[variable]) mark_stale(function);
  }
  std::ranges::sort(stale_);
  for (const int table : stale_) {
    make(table);
    effort_.spend_or_throw(300);
    is_stale_[table] = false;
  }
  stale_.clear();
  double total = 0;
  for (const int table : constants_) total += tables_[table].log_at(0);
  return total;
}

}  // namespace arbopt
