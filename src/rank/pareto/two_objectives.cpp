#include "rank/pareto/two_objectives.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

namespace arbopt {
namespace {

/// A sparse table is expanded, so that it can be added to its twin, if it grows no more than this.
constexpr std::size_t kMostTwinGrowth = 32;
/// Weighted sums and the keys of rows stay below this, so that a few of them can still be added.
constexpr Cost kLargestWeightedSum = Cost{1} << 59;

bool is_same_constraint(const NativeConstraint& a, const NativeConstraint& b) {
  return std::tie(a.kind, a.least, a.most, a.scope, a.keys) ==
         std::tie(b.kind, b.least, b.most, b.scope, b.keys);
}

/// Both models often state the same constraints.
void add_new_constraints(std::vector<NativeConstraint>& from, std::vector<NativeConstraint>& to,
                         Effort& effort) {
  absl::flat_hash_map<std::vector<int>, int> by_scope;
  for (int index = 0; index < std::ssize(to); ++index) by_scope[to[index].scope] = index;
  for (NativeConstraint& constraint : from) {
    effort.spend_or_throw(100 * std::ssize(constraint.scope));
    const auto known = by_scope.find(constraint.scope);
    if (known == by_scope.end() || !is_same_constraint(to[known->second], constraint))
      to.push_back(std::move(constraint));
  }
}

template <class Test>
bool has_entry(const CostTable& table, Test test) {
  return std::ranges::any_of(table.entries, test) || (table.otherwise && test(*table.otherwise));
}

}  // namespace

TwoObjectives::TwoObjectives(Network first, Network second, int variables,
                             const EncodingOptions& limits)
    : both_(std::move(first)),
      first_count_(static_cast<int>(both_.functions.size())),
      constants_{both_.constant, second.constant},
      tops_{both_.top, second.top} {
  Effort effort(limits.check_stop);
  const int first_helpers = both_.variable_count() - variables;
  const auto renumber = [&](auto& items) {
    for (auto& item : items) {
      for (int& variable : item.scope) variable += variable >= variables ? first_helpers : 0;
    }
  };
  renumber(second.functions);
  renumber(second.constraints);
  renumber(second.tabulated_rows);
  both_.sizes.insert(both_.sizes.end(), second.sizes.begin() + variables, second.sizes.end());
  std::ranges::move(second.functions, std::back_inserter(both_.functions));
  add_new_constraints(second.constraints, both_.constraints, effort);
  add_new_constraints(second.tabulated_rows, both_.tabulated_rows, effort);
  cut_ = CutDomains(both_, variables, limits);
  pair_functions(effort);
}

void TwoObjectives::pair_functions(Effort& effort) {
  absl::flat_hash_map<std::vector<int>, std::size_t> singles;
  for (int index = 0; index < std::ssize(both_.functions); ++index) {
    const auto& [scope, table] = both_.functions[index];
    effort.spend_or_throw(100 + 10 * std::ssize(scope));
    const bool can_pair =
        cell_count(scope, both_.sizes) <= kMostTwinGrowth * (table->entries.size() + 1);
    if (objective_of(index) == 0) {
      if (can_pair) singles[scope] = twins_.size();
      twins_.push_back({index, -1});
    } else if (const auto single = singles.find(scope); can_pair && single != singles.end()) {
      twins_[single->second][1] = index;
      singles.erase(single);
    } else {
      twins_.push_back({-1, index});
    }
  }
}

CostPair TwoObjectives::costs_of(const Assignment& assignment) const {
  CostPair costs = constants_;
  for (int index = 0; index < std::ssize(both_.functions); ++index) {
    Cost& total = costs[objective_of(index)];
    total = saturating_add(total, both_.functions[index].at(assignment, both_.sizes));
  }
  return costs;
}

Weighting TwoObjectives::through(const CostPair& left, const CostPair& right) const {
  const Cost fall = left[1] - right[1];
  const Cost run = right[0] - left[0];
  const Cost divisor = std::gcd(fall, run);
  Weighting weighting{{fall / divisor, run / divisor}};
  while (weighting(tops_) >= kLargestWeightedSum) ++weighting.shift;
  return weighting;
}

CostTable TwoObjectives::weighted_table(const Twins& twins, const Weighting& weighting) const {
  const auto weigh = [&](const CostPair& costs) {
    return costs[0] < tops_[0] && costs[1] < tops_[1] ? weighting(costs) : kInfinite;
  };
  if (twins[0] >= 0 && twins[1] >= 0) {
    CostTable table{both_.functions[twins[0]].expanded(both_.sizes)};
    const std::vector<Cost> other = both_.functions[twins[1]].expanded(both_.sizes);
    for (std::size_t i = 0; i < other.size(); ++i)
      table.entries[i] = weigh({table.entries[i], other[i]});
    return table;
  }
  const bool is_first = twins[0] >= 0;
  CostTable table = *both_.functions[std::ranges::max(twins)].table;
  const auto convert = [&](Cost& entry) {
    entry = weigh(is_first ? CostPair{entry, 0} : CostPair{0, entry});
  };
  std::ranges::for_each(table.entries, convert);
  if (table.otherwise) convert(*table.otherwise);
  return table;
}

Network TwoObjectives::weighted(const Weighting& weighting, Cost top, Effort& effort) const {
  Network sum{.sizes = both_.sizes,
              .constant = weighting(constants_),
              .top = top,
              .constraints = both_.constraints,
              .tabulated_rows = both_.tabulated_rows};
  const bool keeps_zeros = std::ranges::min(weighting.weights) > 0;
  const auto source = [&](int index) {
    return index < 0 ? nullptr : both_.functions[index].table.get();
  };
  absl::flat_hash_map<std::array<const CostTable*, 2>, std::shared_ptr<const CostTable>> tables;
  for (const Twins& twins : twins_) {
    auto& table = tables[{source(twins[0]), source(twins[1])}];
    if (!table) table = std::make_shared<CostTable>(weighted_table(twins, weighting));
    effort.spend_or_throw(200 + 5 * std::ssize(table->entries));
    if (keeps_zeros || has_entry(*table, [](Cost entry) { return entry > 0; }))
      sum.functions.push_back({both_.functions[std::ranges::max(twins)].scope, table});
  }
  return sum;
}

Network TwoObjectives::alone(int objective, Cost top, Effort& effort) const {
  Weighting weighting;
  weighting.weights[objective] = 1;
  return weighted(weighting, top, effort);
}

std::optional<NativeConstraint> TwoObjectives::as_row(int objective) const {
  const auto charges = [&](Cost entry) { return entry > 0 && entry < tops_[objective]; };
  std::map<int, std::vector<Cost>> keys;
  Cost largest_total = 0;
  for (int index = 0; index < std::ssize(both_.functions); ++index) {
    const CostFunction& function = both_.functions[index];
    if (objective_of(index) != objective || !has_entry(*function.table, charges)) continue;
    if (function.arity() > 1) return {};
    std::vector<Cost> costs = function.expanded(both_.sizes);
    for (Cost& cost : costs) cost = charges(cost) ? cost : 0;
    largest_total += std::ranges::max(costs);
    if (largest_total >= kLargestWeightedSum) return {};
    std::vector<Cost>& own = keys[function.scope[0]];
    own.resize(costs.size());
    std::ranges::transform(own, costs, own.begin(), std::plus());
  }
  if (keys.empty()) return {};
  NativeConstraint row{.most = largest_total};
  for (auto& [variable, own] : keys) {
    row.scope.push_back(variable);
    row.keys.push_back(std::move(own));
  }
  return row;
}

}  // namespace arbopt
