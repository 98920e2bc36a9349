// Weighted mini-buckets (Liu and Ihler, "Bounding the partition function using Hölder's
// inequality", 2011). A bucket that is too wide is split, and each part takes a power sum. If their
// weights add up to 1, the product of their messages is at least the true one; if to 0, it is at
// least the maximum, which serves marginal MAP.
//
// Any shifts of factors between the parts, and any such weights, give a bound. The best ones make
// the parts' beliefs agree, and their conditional entropies equal. A backward pass gives the
// beliefs; the next forward pass moves towards both. With no split, all of it is exact.
#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "eliminate/schedule.hpp"
#include "sums/log_tree.hpp"
#include "sums/power_sum.hpp"

namespace arbopt {

/// The mini-buckets of at most so many cells, and what they will take.
struct WeightedPlan {
  /// Throws Stopped.
  WeightedPlan(const LogTables& tables, std::size_t most_cells, Effort& effort);

  Schedule schedule;
  Lists steps;   ///< by variable
  Lists shared;  ///< by variable: what all parts of its bucket have; empty if it is not split
  bool has_splits = false;
  int i_bound = 0;  ///< the most variables in a mini-bucket
  double cells = 0;
  double work = 0;  ///< of a forward pass
  double bytes = 0;
};

/// Ever larger plans, each of some times the work of the one before.
class PlanLadder {
 public:
  /// The first plan has about `first_work`, or the least that is possible.
  PlanLadder(double bytes, double first_work) : bytes_(bytes), wanted_work_(first_work) {}

  /// The tables may differ from call to call. A plan is the top if it has no split, or if no
  /// larger one fits the memory and `most_work`. Nothing after that, or if none fits the memory.
  /// Throws Stopped.
  std::optional<WeightedPlan> next(const LogTables& tables, double most_work, Effort& effort);
  /// The cells of a mini-bucket of the last plan, at most.
  std::size_t most_cells() const { return most_cells_; }
  bool is_at_top() const { return is_at_top_; }

 private:
  double bytes_;
  double wanted_work_;
  std::size_t most_cells_ = 4;
  bool is_at_top_ = false;
};

/// By variable and value, or by table and cell.
using Distributions = std::vector<std::vector<double>>;

/// It refers to the tables and the plan. Every pass throws Stopped, and leaves it useless then.
class WeightedBuckets {
 public:
  /// Variables that are `maximised` must lie above all others; the list may be empty.
  WeightedBuckets(const LogTables& tables, const WeightedPlan& plan, std::vector<bool> maximised,
                  Effort& effort);

  // These return the logarithm of the bound, without a margin for rounding. The `temperature` is
  // the weight of a maximised variable: above 0 the bound is looser, but there are beliefs.

  /// Tries better shifts and weights, and keeps them if they lower the bound. If variables are
  /// maximised, the temperature must be above 0, and must not rise from call to call.
  double tighten(double temperature = 0);
  /// Brings the messages in line with the shifts and weights that are kept.
  double settle(double temperature = 0);
  /// After that, if the bound is finite: makes the beliefs ready.
  void backward();

  /// The most by which rounding has changed the last bound, given that of the LogTree.
  double margin(double magnitude) const;

  // After a backward pass.

  /// Empty for a variable that is in no table.
  Distributions beliefs();
  /// Logarithms, for the tables that are wanted.
  Distributions log_beliefs_of_tables(const std::vector<bool>& is_wanted);

  /// After a change to the cells of the tables.
  void forget() { settled_at_.reset(), has_beliefs_ = false; }

  const WeightedPlan& plan() const { return plan_; }
  double weight(int step) const { return steps_[step].weight; }
  /// These look only at the variables above the step's own.
  double message(int step, std::span<const int> assignment) const;
  void add_inputs(int step, std::span<const int> assignment, std::span<double> by_value) const;

 private:
  struct Step {
    double share = 1;  // of its variable's weight
    double weight = 1;
    double entropy = 0;  // of its variable, given the rest of its scope
    std::vector<double> message;
    std::vector<double> shift;    // on the shared variables, if the bucket is split
    std::vector<double> outside;  // on the message's scope: what turns its product into a belief
    double kept_share = 1;
    std::vector<double> kept_shift;
  };

  int variable_of(int step) const { return plan_.schedule.eliminated[step][0]; }
  std::span<const int> scope_of(int step) const;
  LogView view_of(int table) const;
  std::span<const LogView> gather(int step, bool with_outside);
  std::span<const LogView> gather_for_beliefs(int step);
  void belief_in(int step, std::span<const LogView> views, std::span<const int> scope,
                 std::vector<double>& logs);
  double forward(double pace, double temperature);
  void reweigh(int variable, double pace);
  void match(int variable, double pace);
  double conditional_entropy(int step, std::span<const double> log_belief);

  const LogTables& tables_;
  const WeightedPlan& plan_;
  std::vector<bool> maximised_;
  Effort& effort_;
  PowerSummer summer_;
  std::vector<Step> steps_;

  double shift_magnitude_ = 0;
  double pace_ = 1;  // the share of a full step that shifts and weights take
  double kept_bound_ = HUGE_VAL;
  std::optional<double> settled_at_;  // the temperature, if the messages are those of what is kept
  double bound_ = HUGE_VAL;           // of the messages
  bool has_beliefs_ = false;          // of what is kept
  std::vector<LogView> views_;
  std::vector<std::vector<double>> moments_;
  std::vector<double> warmer_;
  std::vector<int> joined_scope_;
  std::vector<double> joined_;
};

/// The bound after one pass, by which to compare orders; infinite if it does not fit `bytes`.
/// Throws Stopped.
double trial_bound(const LogTables& tables, std::size_t most_cells, double bytes,
                   std::vector<bool> maximised, double temperature, Effort& effort);

}  // namespace arbopt
