#include "rank/diverse/repair.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "network/incidence.hpp"

namespace arbopt {
namespace {

/// Steps that gain no distance, for each one that must. Huge costs could allow very many.
constexpr int kDescentsPerGain = 4;
/// Each step looks at every value, and no search can start meanwhile. So a long walk on a large
/// network is given up, after this work and that of so many first steps.
constexpr Work kFreeRepairWork = 100'000'000;
constexpr Work kFirstStepsAllowed = 20;

class DistanceRepair {
 public:
  DistanceRepair(const Network& network, const Distances& distances, Assignment solution,
                 Monitor& monitor)
      : network_(network),
        distances_(distances),
        incidence_(network),
        effort_(monitor),
        solution_(std::move(solution)),
        costs_(network.sizes.size()) {
    for (const auto& [values, least] : distances.others) {
      int& shortfall = shortfalls_.emplace_back(least);
      for (int variable = 0; variable < network.variable_count(); ++variable)
        shortfall -= distances.is_counted[variable] && values[variable] != solution_[variable];
    }
  }

  /// False if it is stuck, or gives up.
  bool run() {
    int missing = 0;
    for (const int shortfall : shortfalls_) missing += std::max(shortfall, 0);
    Work allowed = 0;
    for (int steps = (1 + kDescentsPerGain) * missing; steps > 0 && step(); --steps) {
      if (allowed == 0) allowed = kFreeRepairWork + kFirstStepsAllowed * effort_.spent();
      if (effort_.spent() > allowed) break;
    }
    return std::ranges::max(shortfalls_) <= 0;
  }

  const Assignment& solution() const { return solution_; }

 private:
  /// Of the functions on the variable, for each of its values, with the others as they are.
  const std::vector<Cost>& costs_of(int variable) {
    std::vector<Cost>& costs = costs_[variable];
    if (!costs.empty()) return costs;
    const int present = solution_[variable];
    for (int value = 0; value < network_.sizes[variable]; ++value) {
      effort_.spend_or_throw(10 + 10 * std::ssize(incidence_.of(variable)));
      solution_[variable] = value;
      Cost& cost = costs.emplace_back();
      for (const int index : incidence_.of(variable))
        cost = saturating_add(cost, network_.functions[index].at(solution_, network_.sizes));
    }
    solution_[variable] = present;
    return costs;
  }

  int distance_added(int other, int variable, int value) const {
    if (!distances_.is_counted[variable]) return 0;
    const int theirs = distances_.others[other].values[variable];
    return int{value != theirs} - int{solution_[variable] != theirs};
  }

  /// By how much the change lessens the distance that is missing.
  int gain_of(int variable, int value) const {
    int gain = 0;
    for (int other = 0; other < std::ssize(shortfalls_); ++other) {
      const int after = shortfalls_[other] - distance_added(other, variable, value);
      gain += std::max(shortfalls_[other], 0) - std::max(after, 0);
    }
    return gain;
  }

  bool breaks_constraint(int variable, int value) {
    const int present = std::exchange(solution_[variable], value);
    const bool breaks = std::ranges::any_of(network_.constraints, [&](const auto& constraint) {
      effort_.spend_or_throw(10 * std::ssize(constraint.scope));
      return !constraint.allows(solution_);
    });
    solution_[variable] = present;
    return breaks;
  }

  bool step() {
    double best_price = HUGE_VAL;
    Observation best;
    for (int variable = 0; variable < network_.variable_count(); ++variable) {
      const std::vector<Cost>& costs = costs_of(variable);
      for (int value = 0; value < std::ssize(costs); ++value) {
        effort_.spend_or_throw(3 + std::ssize(shortfalls_));
        const auto rise = static_cast<double>(costs[value] - costs[solution_[variable]]);
        if (costs[value] >= kInfinite) continue;
        const int gain = gain_of(variable, value);
        if (gain < (rise < 0 ? 0 : 1)) continue;
        const double price = rise < 0 ? rise : rise / gain;
        if (price >= best_price || breaks_constraint(variable, value)) continue;
        best_price = price;
        best = {variable, value};
      }
    }
    if (best_price == HUGE_VAL) return false;
    for (int other = 0; other < std::ssize(shortfalls_); ++other)
      shortfalls_[other] -= distance_added(other, best.variable, best.value);
    solution_[best.variable] = best.value;
    for (const int index : incidence_.of(best.variable)) {
      for (const int neighbour : network_.functions[index].scope) costs_[neighbour].clear();
    }
    return true;
  }

  const Network& network_;
  const Distances& distances_;
  const Incidence incidence_;
  Effort effort_;
  Assignment solution_;
  std::vector<int> shortfalls_;
  std::vector<std::vector<Cost>> costs_;  ///< empty where they are out of date
};

}  // namespace

void repair_distances(const Network& network, const Distances& distances, Assignment solution,
                      Monitor& monitor) {
  DistanceRepair repair(network, distances, std::move(solution), monitor);
  if (repair.run()) monitor.report_solution(repair.solution(), network.cost_of(repair.solution()));
}

}  // namespace arbopt
