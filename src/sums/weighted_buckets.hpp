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
  PlanLadder(const LogTables& tables, double bytes, double first_work)
      : tables_(tables), bytes_(bytes), wanted_work_(first_work) {}

  /// Nothing once no larger plan fits the memory and `most_work`, or the last had no split. The
  /// smallest need only fit the memory. Throws Stopped.
  std::optional<WeightedPlan> next(Effort& effort, double most_work = HUGE_VAL);
  /// The cells of a mini-bucket of the last plan, at most.
  std::size_t most_cells() const { return most_cells_; }
  bool is_at_top() const { return is_at_top_; }
  /// Of the next plan.
  double wanted_work() const { return wanted_work_; }

 private:
  const LogTables& tables_;
  double bytes_;
  double wanted_work_;
  std::size_t most_cells_ = 0;
  bool is_at_top_ = false;
};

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

  /// After a backward pass: logarithms of the belief about a variable, or a table's variables.
  void belief_of_variable(int variable, std::vector<double>& logs);
  void belief_of_table(int table, std::vector<double>& logs);

  /// After a change to the cells of the tables.
  void forget() { settled_at_.reset(), has_beliefs_ = false; }

  const WeightedPlan& plan() const { return plan_; }
  double weight(int step) const { return steps_[step].weight; }
  /// These look only at the variables above the step's own.
  double message(int step, std::span<const int> assignment) const;
  void add_inputs(int step, std::span<const int> assignment, std::span<double> by_value) const;

 private:
  struct Step {
    int receiver = -1;  // the step that its message goes to
    double share = 1;   // of its variable's weight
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
  void belief_in(int step, std::span<const int> scope, std::vector<double>& logs);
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
  std::vector<int> step_of_table_;
  double shift_magnitude_ = 0;
  double pace_ = 1;  // the share of a full step that shifts and weights take
  double kept_bound_ = HUGE_VAL;
  std::optional<double> settled_at_;  // the temperature, if the messages are those of what is kept
  double bound_ = HUGE_VAL;           // of the messages
  bool has_beliefs_ = false;          // of what is kept
  std::vector<LogView> views_;
  std::vector<std::vector<double>> moments_;
  std::vector<double> warmer_;
};

}  // namespace arbopt
