#include "sums/weighted_buckets.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "util/assertion.hpp"

namespace arbopt {
namespace {

/// A smaller share is as good as a maximum, and could never recover.
constexpr double kLeastShare = 1e-3;
/// The step of the weights' exponentiated gradient descent.
constexpr double kWeightRate = 2.5;
/// What a better or a worse bound does to the pace.
constexpr double kPaceRise = 1.2;
constexpr double kPaceFall = 0.3;
/// Beliefs are read from the product of a step's inputs, if they are many and that stays in cache.
constexpr std::size_t kManyInputs = 6;
constexpr std::size_t kMostJoinedCells = 1 << 15;
/// Each plan takes this many times the work of the last, so that the early ones cost little in all.
constexpr double kPlanGrowth = 4;
/// Plain passes over a larger table would hold up a stop.
constexpr std::size_t kMostBucketCells = std::size_t{1} << 26;

}  // namespace

WeightedPlan::WeightedPlan(const LogTables& tables, std::size_t most_cells, Effort& effort)
    : schedule(schedule_buckets(tables.scopes, tables.sizes, {.cells = most_cells}, effort)) {
  if (effort.stopped()) throw Stopped();
  constexpr double kBytesPerStep = 300;
  steps = schedule.eliminated.transposed(static_cast<int>(tables.sizes.size()));
  double largest_message = 0;
  double most_moments = 0;
  std::vector<int> common;
  for (int variable = 0; variable < steps.size(); ++variable) {
    const bool is_split = steps[variable].size() > 1;
    has_splits |= is_split;
    common.clear();
    for (const int step : steps[variable]) {
      const auto scope = schedule.scopes[schedule.message_of(step)];
      const auto message = static_cast<double>(cell_count(scope, tables.sizes));
      const auto inputs = static_cast<double>(schedule.inputs[step].size());
      cells += message;
      largest_message = std::max(largest_message, message);
      work += (is_split ? 2 : 1) * power_sum_work(message * tables.sizes[variable], inputs);
      i_bound = std::max(i_bound, static_cast<int>(scope.size()) + 1);
      if (is_split && step == steps[variable][0]) common.assign(scope.begin(), scope.end());
      std::erase_if(common, [&](int other) { return !std::ranges::binary_search(scope, other); });
    }
    if (is_split) {
      common.push_back(variable);
      const double shifts = static_cast<double>(cell_count(common, tables.sizes)) *
                            static_cast<double>(steps[variable].size());
      bytes += 2 * sizeof(double) * shifts;
      most_moments = std::max(most_moments, shifts);
    }
    shared.push_back(common);
    effort.spend_or_throw(100 * std::ssize(steps[variable]));
  }
  bytes += sizeof(double) * (2 * cells + largest_message + most_moments) +
           kBytesPerStep * schedule.step_count();
}

std::optional<WeightedPlan> PlanLadder::next(const LogTables& tables, double most_work,
                                             Effort& effort) {
  if (is_at_top_) return {};
  WeightedPlan plan(tables, most_cells_, effort);
  while (plan.bytes > bytes_) {
    if (most_cells_ == 1) return {};
    plan = WeightedPlan(tables, most_cells_ /= 2, effort);
  }
  const auto may_grow = [&] { return plan.has_splits && most_cells_ < kMostBucketCells; };
  while (!(is_at_top_ = !may_grow()) && plan.work < wanted_work_) {
    // Planning a large network takes as long as small tables do, so some sizes are skipped.
    const std::size_t cells = most_cells_ * (most_cells_ < 1024 ? 4 : 2);
    WeightedPlan larger(tables, cells, effort);
    is_at_top_ = larger.bytes > bytes_ || larger.work > most_work;
    if (is_at_top_) break;
    plan = std::move(larger);
    most_cells_ = cells;
  }
  wanted_work_ = kPlanGrowth * plan.work;
  return plan;
}

WeightedBuckets::WeightedBuckets(const LogTables& tables, const WeightedPlan& plan,
                                 std::vector<bool> maximised, Effort& effort)
    : tables_(tables),
      plan_(plan),
      maximised_(std::move(maximised)),
      effort_(effort),
      summer_(tables.sizes, effort),
      steps_(plan.schedule.step_count()) {
  maximised_.resize(tables.sizes.size());
  for (int step = 0; step < steps_.size(); ++step) {
    steps_[step].kept_share = steps_[step].share =
        1 / static_cast<double>(plan.steps[variable_of(step)].size());
  }
}

std::span<const int> WeightedBuckets::scope_of(int step) const {
  return plan_.schedule.scopes[plan_.schedule.message_of(step)];
}

LogView WeightedBuckets::view_of(int table) const {
  if (table < tables_.count()) return tables_[table];
  return {plan_.schedule.scopes[table], steps_[table - tables_.count()].message.data()};
}

std::span<const LogView> WeightedBuckets::gather(int step, bool with_outside) {
  const Step& own = steps_[step];
  views_.clear();
  for (const int table : plan_.schedule.inputs[step]) views_.push_back(view_of(table));
  if (!own.shift.empty()) views_.push_back({plan_.shared[variable_of(step)], own.shift.data()});
  if (with_outside && !own.outside.empty()) views_.push_back({scope_of(step), own.outside.data()});
  return views_;
}

void WeightedBuckets::reweigh(int variable, double pace) {
  double mean = 0;
  for (const int step : plan_.steps[variable]) mean += steps_[step].share * steps_[step].entropy;
  double total = 0;
  for (const int step : plan_.steps[variable]) {
    Step& own = steps_[step];
    own.share *= std::exp(std::clamp(pace * kWeightRate * (mean - own.entropy), -1.0, 1.0));
    total += own.share = std::max(own.share, kLeastShare);
  }
  for (const int step : plan_.steps[variable]) steps_[step].share /= total;
}

// Moves each part's belief about the shared variables to their weighted geometric mean. A tuple
// that one part rules out has no solution, so all may rule it out.
void WeightedBuckets::match(int variable, double pace) {
  const auto parts = plan_.steps[variable];
  moments_.clear();
  for (const int step : parts) {
    std::vector<double>& moment = moments_.emplace_back();
    summer_.project(gather(step, true), plan_.shared[variable], steps_[step].weight, moment);
    if (const double peak = std::ranges::max(moment); peak > -HUGE_VAL) {
      for (double& entry : moment) entry -= peak;
    }
    steps_[step].shift.resize(moment.size());
  }
  for (std::size_t cell = 0; cell < moments_[0].size(); ++cell) {
    double total = 0;
    for (const std::vector<double>& moment : moments_) total += moment[cell];
    double given = 0;
    for (int part = 0; part < parts.size(); ++part) {
      Step& own = steps_[parts[part]];
      if (total == -HUGE_VAL) {
        own.shift[cell] = total;
      } else if (part + 1 < parts.size()) {
        given += own.shift[cell] += pace * (own.share * total - moments_[part][cell]);
      } else {
        own.shift[cell] = -given;
      }
    }
    effort_.spend_or_throw(3 * std::ssize(parts));
  }
}

double WeightedBuckets::forward(double pace, double temperature) {
  double bound = tables_.log_constant;
  for (int table = 0; table < tables_.count(); ++table) {
    if (tables_.scopes[table].empty()) bound += tables_.cells[table][0];
  }
  double shifts = 0;
  for (int variable = plan_.steps.size() - 1; variable >= 0; --variable) {
    const auto parts = plan_.steps[variable];
    const bool moves = parts.size() > 1 && pace > 0;
    if (moves) reweigh(variable, pace);
    for (const int step : parts)
      steps_[step].weight = steps_[step].share * (maximised_[variable] ? temperature : 1);
    if (moves) match(variable, pace);
    for (const int step : parts) {
      Step& own = steps_[step];
      summer_.project(gather(step, false), scope_of(step), own.weight, own.message);
      if (scope_of(step).empty()) bound += own.message[0];
      shifts += magnitude_of(own.shift);
    }
  }
  shift_magnitude_ = std::max(shift_magnitude_, shifts);
  return bound;
}

// All buckets move at once, on beliefs that the moves outdate, so a full step may overshoot.
double WeightedBuckets::tighten(double temperature) {
  if (kept_bound_ == -HUGE_VAL) return kept_bound_;
  if (kept_bound_ < HUGE_VAL) backward();
  bound_ = forward(pace_, temperature);
  const bool is_better = bound_ < kept_bound_;
  for (Step& own : steps_) {
    (is_better ? own.kept_share : own.share) = is_better ? own.share : own.kept_share;
    (is_better ? own.kept_shift : own.shift) = is_better ? own.shift : own.kept_shift;
    effort_.spend_or_throw(10 + std::ssize(own.shift));
  }
  pace_ = std::min(1.0, pace_ * (is_better ? kPaceRise : kPaceFall));
  settled_at_ = is_better ? std::optional(temperature) : std::nullopt;
  has_beliefs_ &= !is_better;
  return kept_bound_ = std::min(kept_bound_, bound_);
}

double WeightedBuckets::settle(double temperature) {
  if (settled_at_ != temperature) bound_ = forward(0, temperature);
  settled_at_ = temperature;
  return bound_;
}

// Many inputs are multiplied once, or the beliefs about them all would take quadratic work.
std::span<const LogView> WeightedBuckets::gather_for_beliefs(int step) {
  gather(step, true);
  joined_scope_.assign(scope_of(step).begin(), scope_of(step).end());
  joined_scope_.push_back(variable_of(step));
  if (views_.size() > kManyInputs && cell_count(joined_scope_, tables_.sizes) <= kMostJoinedCells) {
    summer_.project(views_, joined_scope_, 0, joined_);
    views_ = {{joined_scope_, joined_.data()}};
  }
  return views_;
}

void WeightedBuckets::belief_in(int step, std::span<const LogView> views,
                                std::span<const int> scope, std::vector<double>& logs) {
  const double weight = steps_[step].weight;
  ARBOPT_ASSERT(weight > 0 && !steps_[step].outside.empty());
  summer_.project(views, scope, weight, logs);
  if (weight == 1) return;
  for (double& entry : logs) entry /= weight;
}

// It is the derivative of the message by the weight, so a difference of two messages gives it.
double WeightedBuckets::conditional_entropy(int step, std::span<const double> log_belief) {
  const Step& own = steps_[step];
  const double increment = own.weight / 32;
  summer_.project(gather(step, false), scope_of(step), own.weight + increment, warmer_);
  double rise = 0;
  for (std::size_t cell = 0; cell < warmer_.size(); ++cell) {
    effort_.spend_or_throw(6);
    if (log_belief[cell] > -HUGE_VAL)
      rise += std::exp(std::min(log_belief[cell], 0.0)) * (warmer_[cell] - own.message[cell]);
  }
  return rise / increment;
}

void WeightedBuckets::backward() {
  if (std::exchange(has_beliefs_, true)) return;
  for (int step = static_cast<int>(steps_.size()) - 1; step >= 0; --step) {
    Step& own = steps_[step];
    // So far this is the belief about the message's variables, left by the step that receives it.
    if (scope_of(step).empty()) own.outside.assign(1, 0);
    if (!own.shift.empty()) own.entropy = conditional_entropy(step, own.outside);
    for (std::size_t cell = 0; cell < own.outside.size(); ++cell) {
      double& entry = own.outside[cell];
      if (entry > -HUGE_VAL) entry = own.weight * entry - own.message[cell];
    }
    std::span<const LogView> views;
    for (const int input : plan_.schedule.inputs[step]) {
      if (input < tables_.count()) continue;
      if (views.empty()) views = gather_for_beliefs(step);
      belief_in(step, views, plan_.schedule.scopes[input], steps_[input - tables_.count()].outside);
    }
  }
}

double WeightedBuckets::margin(double magnitude) const {
  double operations = tables_.count() + 4.0 * static_cast<double>(steps_.size());
  for (const int size : tables_.sizes) operations += size;
  return rounding_margin(operations, magnitude + shift_magnitude_);
}

Distributions WeightedBuckets::beliefs() {
  Distributions all(tables_.sizes.size());
  for (int variable = 0; variable < all.size(); ++variable) {
    if (plan_.steps[variable].empty()) continue;
    const int heaviest =
        std::ranges::max(plan_.steps[variable], {}, [&](int step) { return steps_[step].share; });
    belief_in(heaviest, gather(heaviest, true), {&variable, 1}, all[variable]);
    // Shifts that rule out tuples can leave none, if the sum is zero.
    if (!normalise_logs(all[variable]))
      std::ranges::fill(all[variable], 1.0 / tables_.sizes[variable]);
  }
  return all;
}

Distributions WeightedBuckets::log_beliefs_of_tables(const std::vector<bool>& is_wanted) {
  Distributions all(tables_.count(), {0.0});
  for (int step = 0; step < steps_.size(); ++step) {
    std::span<const LogView> views;
    for (const int table : plan_.schedule.inputs[step]) {
      if (table >= tables_.count() || !is_wanted[table]) continue;
      if (views.empty()) views = gather_for_beliefs(step);
      belief_in(step, views, tables_.scopes[table], all[table]);
    }
  }
  return all;
}

double WeightedBuckets::message(int step, std::span<const int> assignment) const {
  return steps_[step].message[cell_index(scope_of(step), tables_.sizes, assignment)];
}

void WeightedBuckets::add_inputs(int step, std::span<const int> assignment,
                                 std::span<double> by_value) const {
  const auto add = [&](LogView table) {
    std::size_t cell = 0;
    std::size_t stride = 1;
    for (const int variable : table.scope.first(table.scope.size() - 1)) {
      cell += stride * assignment[variable];
      stride *= tables_.sizes[variable];
    }
    for (double& total : by_value) total += table.cells[std::exchange(cell, cell + stride)];
    effort_.spend(10 + 2 * std::ssize(table.scope) + std::ssize(by_value));
  };
  for (const int table : plan_.schedule.inputs[step]) add(view_of(table));
  if (!steps_[step].shift.empty())
    add({plan_.shared[variable_of(step)], steps_[step].shift.data()});
}

double trial_bound(const LogTables& tables, std::size_t most_cells, double bytes,
                   std::vector<bool> maximised, double temperature, Effort& effort) {
  // Bounds from smaller mini-buckets say little about an order.
  constexpr std::size_t kLeastTrialCells = 256;
  const WeightedPlan plan(tables, std::max(most_cells / 2, kLeastTrialCells), effort);
  if (plan.bytes > bytes) return HUGE_VAL;
  return WeightedBuckets(tables, plan, std::move(maximised), effort).tighten(temperature);
}

}  // namespace arbopt
