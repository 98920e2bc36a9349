#include "counting/hard_part.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <optional>
#include <variant>

#include "arbopt/evaluate.hpp"
#include "model/constraint.hpp"

namespace arbopt {
namespace {

/// No less than the largest penalty of each rule; kNever if it may forbid.
Amount worst_penalty(const std::vector<Tally>& tallies) {
  Amount total = 0;
  for (const Tally& tally : tallies) {
    std::int64_t least = 0;
    std::int64_t most = 0;
    for (const auto& term : tally.terms) (term.weight < 0 ? least : most) += term.weight;
    for (const auto& term : tally.products) (term.weight < 0 ? least : most) += term.weight;
    const PenaltyRule& rule = tally.penalty_rule;
    const std::int64_t inside = std::min(std::max(least, rule.least), most);
    total = plus(total, std::max({rule.of(least), rule.of(inside), rule.of(most)}));
  }
  return total;
}

bool may_reach(const Constraint& constraint, Amount ceiling) {
  if (const auto* rule = std::get_if<Tallies>(&constraint.rule))
    return std::max(worst_penalty(rule->tallies), worst_penalty(rule->rivals)) >= ceiling;
  if (const auto* rule = std::get_if<AllDifferent>(&constraint.rule)) {
    const auto arity = std::ssize(constraint.sizes);
    return rule->penalty_rule().of(arity) * arity >= ceiling;
  }
  return true;
}

template <class Automaton, class Visit>
void for_each_weight(Automaton& rule, Visit visit) {
  for (auto& weight : rule.starts) visit(weight);
  for (auto& weight : rule.ends) visit(weight);
  for (auto& transition : rule.transitions) visit(transition.weight);
  for (auto& leap : rule.leaps) visit(leap.weight);
}

/// The weights on a lightest run add up to between these. It leaps to no state twice in a row.
std::pair<Amount, Amount> run_weights(const Regular& rule, std::size_t arity) {
  Amount least = 0;
  Amount most = 0;
  for_each_weight(rule, [&](Amount weight) {
    least = std::min(least, weight);
    if (weight < kNever) most = std::max(most, weight);
  });
  const Amount steps = Amount{arity} + 2;
  return {least * steps, most * steps * (rule.leaps.empty() ? 1 : 1 + rule.starts.size())};
}

class HardPart {
 public:
  HardPart(const Model& model, Effort& effort)
      : model_(model), effort_(effort), sign_(model.sense() == Sense::minimize ? 1 : -1) {}

  Model build() && {
    for (const Variable& variable : model_.variables()) result_.add_variable(variable.size);
    const bool has_bound = model_.bound() && default_valuation(model_) == Valuation::weighted;
    Amount all_gains = 0;
    if (has_bound) {
      for (const Function& function : model_.functions()) all_gains += gain_of(function);
    }
    for (const Function& function : model_.functions()) {
      // Only a penalty can forbid: to lack a reward is not a fault of one entry.
      const Amount ceiling =
          has_bound
              ? std::max<Amount>(1, Amount{*model_.bound()} * sign_ + all_gains - gain_of(function))
              : kNever;
      effort_.spend_or_throw(100);
      if (function.constraint) {
        add_constraint(function, std::min(ceiling, function.constraint->ceiling));
      } else {
        add_table(function, ceiling);
      }
    }
    return std::move(result_);
  }

 private:
  /// The most that a function can take off the total.
  Amount gain_of(const Function& function) {
    if (function.constraint) {
      const auto* rule = std::get_if<Regular>(&function.constraint->rule);
      return rule == nullptr ? 0 : -run_weights(*rule, function.scope.size()).first;
    }
    const CostTable& table = *function.costs;
    effort_.spend_or_throw(20 + std::ssize(table.entries));
    Amount gain = 0;
    const auto note = [&](Cost entry) { gain = std::max(gain, -penalty_of(entry)); };
    std::ranges::for_each(table.entries, note);
    note(table.otherwise.value_or(0));
    return gain;
  }

  Amount penalty_of(Cost entry) const {
    return entry == kForbidden ? kNever : Amount{entry} * sign_;
  }

  void add_constraint(const Function& function, Amount ceiling) {
    if (function.constraint->is_hard) {
      result_.add_constraint(function.scope, function.constraint, function.name);
      return;
    }
    if (!may_reach(*function.constraint, ceiling)) return;
    auto copy = std::make_shared<Constraint>(*function.constraint);
    copy->ceiling = ceiling;
    auto* rule = std::get_if<Regular>(&copy->rule);
    if (rule != nullptr && run_weights(*rule, function.scope.size()).second < ceiling) {
      // Otherwise its chain would have a state for each total.
      for_each_weight(*rule, [](Amount& weight) { weight = weight < kNever ? 0 : kNever; });
      copy->ceiling = kNever;
    }
    result_.add_constraint(function.scope, std::move(copy), function.name);
  }

  void add_table(const Function& function, Amount ceiling) {
    const CostTable& table = *function.costs;
    const auto key = std::pair(&table, static_cast<Cost>(std::min<Amount>(ceiling, kForbidden)));
    if (const auto known = first_uses_.find(key); known != first_uses_.end()) {
      if (known->second) result_.add_shared(function.scope, *known->second);
      return;
    }
    effort_.spend_or_throw(2 * std::ssize(table.entries));
    const auto hardened = [&](Cost entry) { return penalty_of(entry) < ceiling ? 0 : kForbidden; };
    CostTable hard;
    if (table.otherwise) hard.otherwise = hardened(*table.otherwise);
    const std::size_t arity = function.scope.size();
    for (std::size_t row = 0; row < table.entries.size(); ++row) {
      if (hardened(table.entries[row]) == hard.otherwise) continue;
      hard.entries.push_back(hardened(table.entries[row]));
      if (!table.is_sparse()) continue;
      const auto tuple = std::span(table.tuples).subspan(row * arity, arity);
      hard.tuples.insert(hard.tuples.end(), tuple.begin(), tuple.end());
    }
    std::optional<int> index;
    if (hard.otherwise == kForbidden || std::ranges::count(hard.entries, kForbidden) > 0)
      index = result_.add_costs(function.scope, std::move(hard));
    if (function.costs.use_count() > 1) first_uses_[key] = index;
  }

  const Model& model_;
  Effort& effort_;
  const int sign_;
  Model result_;
  /// By shared table and ceiling: its function in the result, if it forbids anything.
  absl::flat_hash_map<std::pair<const CostTable*, Cost>, std::optional<int>> first_uses_;
};

}  // namespace

Model hard_part(const Model& model, Effort& effort) { return HardPart(model, effort).build(); }

}  // namespace arbopt
