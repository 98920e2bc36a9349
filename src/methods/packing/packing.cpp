#include "methods/packing/packing.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "simplify/selection_problem.hpp"

namespace arbopt {
namespace {

constexpr std::size_t kMostItems = 2048;

void list_items(const Network& network, Packing& packing) {
  std::vector<std::vector<Cost>> unary;
  for (const int size : network.sizes) unary.emplace_back(size);
  for (const CostFunction& function : network.functions) {
    if (function.arity() > 1) continue;
    std::vector<Cost>& costs = unary[function.scope[0]];
    std::ranges::transform(costs, function.expanded(network.sizes), costs.begin(), saturating_add);
  }
  const auto is_contested = contested_values(network);
  packing.fallback_cost = network.constant;
  for (int variable = 0; variable < network.variable_count(); ++variable) {
    const std::vector<Cost>& costs = unary[variable];
    std::pair best{kInfinite, 0};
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
  packing.words = (count + Packing::kWordBits - 1) / Packing::kWordBits;
  packing.rivals.assign(count * packing.words, 0);
  packing.groups = {};
  const auto link = [&](int a, int b) {
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
      packing.rivals[from * packing.words + to / Packing::kWordBits] |= Packing::Word{1}
                                                                        << to % Packing::kWordBits;
    }
  };
  std::vector<std::vector<int>> item_of;
  for (const int size : network.sizes) item_of.emplace_back(size, -1);
  for (int item = 0; item < count; ++item) {
    std::vector<int>& siblings = item_of[packing.items[item].variable];
    for (const int sibling : siblings) {
      if (sibling >= 0) link(item, sibling);
    }
    siblings[packing.items[item].value] = item;
  }
  std::vector<int> group;
  for_each_conflict(network, [&](std::span<const int> scope, std::span<const int> values) {
    group.clear();
    for (std::size_t i = 0; i < scope.size(); ++i) group.push_back(item_of[scope[i]][values[i]]);
    if (std::ranges::min(group) < 0) return;
    group.size() == 2 ? link(group[0], group[1]) : packing.groups.push_back(group);
  });
  packing.groups_of = packing.groups.transposed(count);
}

/// Puts last, again and again, the item that leaves the least to gain among those before it.
std::vector<Packing::Item> in_search_order(const Packing& packing) {
  const auto worth_beside = [&](int item, int other) {
    const Packing::Word word = packing.rivals_of(item)[other / Packing::kWordBits];
    return (word >> other % Packing::kWordBits & 1) != 0
               ? 0
               : static_cast<double>(packing.items[other].gain);
  };
  std::vector<int> left(packing.items.size());
  std::iota(left.begin(), left.end(), 0);
  std::vector<double> prospects(left.size());
  for (const int item : left) {
    for (const int other : left) prospects[item] += worth_beside(item, other);
  }
  std::vector<Packing::Item> ordered(left.size());
  while (!left.empty()) {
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

std::optional<Packing> Packing::of(const Network& network) {
  Packing packing;
  list_items(network, packing);
  // Sums of gains must not overflow.
  if (packing.items.size() > kMostItems || packing.fallback_cost >= kInfinite / Cost{kMostItems})
    return {};
  link_items(network, packing);
  packing.items = in_search_order(packing);
  link_items(network, packing);
  return packing;
}

double Packing::density() const {
  double pairs = 0;
  for (const Word word : rivals) pairs += std::popcount(word);
  return pairs / static_cast<double>(items.size() * items.size() + 1);
}

}  // namespace arbopt
