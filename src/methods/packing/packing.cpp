#include "methods/packing/packing.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <span>

#include "simplify/selection_problem.hpp"
#include "util/assertion.hpp"

namespace arbopt {
namespace {

/// Of going once through all values and tables.
Work work_to_read(const Network& network) {
  Work work = 0;
  for (const int size : network.sizes) work += 30 + 2 * Work{size};
  for (const CostFunction& function : network.functions)
    work += 30 + 3 * std::ssize(function.table->entries);
  return work;
}

void list_items(const Network& network, Packing& packing) {
  std::vector<std::vector<Cost>> unary;
  for (const int size : network.sizes) unary.emplace_back(size);
  for (const CostFunction& function : network.functions) {
    if (function.arity() > 1) continue;
    std::vector<Cost>& costs = unary[function.scope[0]];
    std::ranges::transform(costs, function.expanded(network.sizes), costs.begin(), saturating_add);
  }
  Cost dearest = network.constant;
  for (const std::vector<Cost>& costs : unary) {
    const auto if_allowed = [&](Cost cost) { return cost < network.top ? cost : 0; };
    dearest = saturating_add(dearest, if_allowed(std::ranges::max(costs, {}, if_allowed)));
  }
  packing.ceiling = std::min(network.top - 1, dearest) + 1;
  const Cost prohibitive = std::max<Cost>(packing.ceiling - network.constant, 0);
  const auto is_contested = contested_values(network);
  packing.fallback_cost = network.constant;
  for (int variable = 0; variable < network.variable_count(); ++variable) {
    const std::vector<Cost>& costs = unary[variable];
    std::pair best{prohibitive, 0};
    for (int value = 0; value < costs.size(); ++value) {
      if (!is_contested[variable][value]) best = std::min(best, {costs[value], value});
    }
    packing.fallback.push_back(best.second);
    packing.fallback_cost = saturating_add(packing.fallback_cost, best.first);
    for (int value = 0; value < costs.size(); ++value) {
      if (costs[value] < best.first)
        packing.items.push_back({variable, value, best.first - costs[value]});
    }
  }
}

void link_items(const Network& network, Packing& packing) {
  const int count = static_cast<int>(packing.items.size());
  packing.rivals = BitMatrix(count);
  packing.words = packing.rivals.words();
  packing.groups = {};
  std::vector<std::vector<int>> item_of;
  for (const int size : network.sizes) item_of.emplace_back(size, -1);
  for (int item = 0; item < count; ++item) {
    std::vector<int>& siblings = item_of[packing.items[item].variable];
    for (const int sibling : siblings) {
      if (sibling >= 0) packing.rivals.connect(item, sibling);
    }
    siblings[packing.items[item].value] = item;
  }
  std::vector<int> group;
  for_each_conflict(network, [&](std::span<const int> scope, std::span<const int> values) {
    group.clear();
    for (std::size_t i = 0; i < scope.size(); ++i) group.push_back(item_of[scope[i]][values[i]]);
    if (std::ranges::min(group) < 0) return;
    group.size() == 2 ? packing.rivals.connect(group[0], group[1])
                      : packing.groups.push_back(group);
  });
  packing.groups_of = packing.groups.transposed(count);
}

double density_of(const Packing& packing) {
  const std::size_t count = packing.items.size();
  double pairs = 0;
  for (int item = 0; item < count; ++item) {
    for (const Packing::Word word : std::span(packing.rivals_of(item), packing.words))
      pairs += std::popcount(word);
  }
  return pairs / static_cast<double>(count * count + 1);
}

/// Puts last, again and again, the item that leaves the least to gain among those before it.
/// Useless if the run is stopped.
std::vector<Packing::Item> in_search_order(const Packing& packing, Effort& effort) {
  const auto worth_beside = [&](int item, int other) {
    return packing.rivals.connects(item, other) ? 0
                                                : static_cast<double>(packing.items[other].gain);
  };
  std::vector<int> left(packing.items.size());
  std::iota(left.begin(), left.end(), 0);
  std::vector<double> prospects(left.size());
  for (const int item : left) {
    if (!effort.spend(2 * std::ssize(left))) return {};
    for (const int other : left) prospects[item] += worth_beside(item, other);
  }
  std::vector<Packing::Item> ordered(left.size());
  while (!left.empty() && effort.spend(4 * std::ssize(left))) {
    const auto place =
        std::ranges::min_element(left, {}, [&](int item) { return prospects[item]; });
    const int poorest = *place;
    left.erase(place);
    ordered[left.size()] = packing.items[poorest];
    for (const int item : left) prospects[item] -= worth_beside(item, poorest);
  }
  return ordered;
}

}  // namespace

Assignment Packing::solution_with(std::span<const int> taken) const {
  Assignment solution = fallback;
  for (const int item : taken) solution[items[item].variable] = items[item].value;
  solution.resize(own_variables);
  return solution;
}

std::optional<Packing> Packing::of(const Network& network, double least_density, Effort& effort) {
  ARBOPT_ASSERT(has_only_conflicts(network));
  const Work reading = work_to_read(network);
  if (!effort.spend(reading)) return {};
  Packing packing;
  packing.own_variables = network.variable_count();
  list_items(network, packing);
  // Sums of gains must not overflow.
  if (packing.items.size() > kMostItems || packing.fallback_cost >= kInfinite / Cost{kMostItems})
    return {};
  if (!effort.spend(reading)) return {};
  link_items(network, packing);
  if (density_of(packing) < least_density) return {};
  packing.items = in_search_order(packing, effort);
  if (!effort.spend(reading)) return {};
  link_items(network, packing);
  return packing;
}

}  // namespace arbopt
