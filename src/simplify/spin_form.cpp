#include "simplify/spin_form.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <utility>

#include "simplify/conditioning.hpp"

namespace arbopt {
namespace {

/// With `ceiling` or more in one function, an assignment does not beat the upper bound.
Cost ceiling_of(const Network& network, Cost upper_bound) {
  return std::max<Cost>(std::min(upper_bound, network.top) - network.constant, 0);
}

Cost largest_entry(const CostFunction& function, Cost ceiling) {
  Cost largest = function.table->otherwise.value_or(0);
  for (const Cost entry : function.table->entries) largest = std::max(largest, entry);
  return std::min(largest, ceiling);
}

/// A function adds at most eight times its largest entry to the weights and the constant.
bool has_small_costs(const Network& network, Cost ceiling) {
  Cost total = network.constant;
  for (const CostFunction& function : network.functions)
    total = saturating_add(total, largest_entry(function, ceiling));
  return total < SpinForm::kMostWeight / 8;
}

/// By twice the first variable's value plus the last one's.
std::array<Cost, 4> corners_of(const CostFunction& function, const Network& network, Cost ceiling,
                               Assignment& scratch) {
  const int first = function.scope.front();
  const int last = function.scope.back();
  std::array<Cost, 4> corners{};
  for (int corner = 0; corner < 4; ++corner) {
    scratch[last] = corner % 2;
    scratch[first] = corner / 2;
    corners[corner] = std::min(function.at(scratch, network.sizes), ceiling);
  }
  return corners;
}

void merge_parallel_edges(std::vector<SpinForm::Edge>& edges) {
  const auto ends = [](const SpinForm::Edge& edge) { return std::pair(edge.first, edge.second); };
  std::ranges::sort(edges, {}, ends);
  std::size_t kept = 0;
  for (const SpinForm::Edge& edge : edges) {
    if (kept > 0 && ends(edges[kept - 1]) == ends(edge)) {
      edges[kept - 1].weight += edge.weight;
    } else {
      edges[kept++] = edge;
    }
  }
  edges.resize(kept);
  std::erase_if(edges, [](const SpinForm::Edge& edge) { return edge.weight == 0; });
}

/// Changing one spin changes the cost by its weights, each added or subtracted.
Cost step_of(const SpinForm& form) {
  std::vector<Cost> sums(form.spins);
  Cost step = 0;
  for (const auto& [first, second, weight] : form.edges) {
    sums[first] += weight;
    sums[second] += weight;
    step = std::gcd(step, 2 * weight);
  }
  for (const Cost sum : sums) step = std::gcd(step, sum);
  return std::max<Cost>(step, 2);
}

}  // namespace

std::optional<SpinForm> SpinForm::of(const Network& network, Cost upper_bound, Effort& effort) {
  const Cost ceiling = ceiling_of(network, upper_bound);
  if (!is_made_of_spins(network) || !has_small_costs(network, ceiling)) return {};
  SpinForm form{.spins = network.variable_count() + 1, .doubled_constant = 2 * network.constant};
  std::vector<Cost> fields(network.sizes.size());
  Assignment scratch(network.sizes.size());
  for (const CostFunction& function : network.functions) {
    if (!effort.spend(120)) return {};
    const auto [neither, last, first, both] = corners_of(function, network, ceiling, scratch);
    form.doubled_constant += 2 * neither;
    fields[function.scope.front()] += first + both - neither - last;
    if (function.arity() == 1) continue;
    fields[function.scope.back()] += last + both - neither - first;
    const auto [low, high] = std::ranges::minmax(function.scope);
    form.edges.push_back({low, high, first + last - neither - both});
  }
  for (int spin = 0; spin < form.reference(); ++spin)
    form.edges.push_back({spin, form.reference(), fields[spin]});
  merge_parallel_edges(form.edges);
  form.step = step_of(form);
  return form;
}

Cost SpinForm::doubled_cost(std::span<const int> values) const {
  Cost total = doubled_constant;
  for (const auto& [first, second, weight] : edges)
    total += values[first] == values[second] ? 0 : weight;
  return total;
}

Assignment SpinForm::assignment_of(std::span<const int> values) const {
  Assignment assignment(reference());
  for (int spin = 0; spin < reference(); ++spin)
    assignment[spin] = values[spin] == values[reference()] ? 0 : 1;
  return assignment;
}

bool is_made_of_spins(const Network& network) {
  return network.constraints.empty() &&
         std::ranges::all_of(network.sizes, [](int size) { return size == 2; }) &&
         std::ranges::all_of(network.functions,
                             [](const CostFunction& function) { return function.arity() <= 2; });
}

bool is_nearly_spins(const Network& network) {
  constexpr int kMostSplits = 4;
  std::int64_t splits = 0;
  for (const int size : network.sizes)
    splits += size == 1 ? 1 : std::bit_width(static_cast<unsigned>(size - 1)) - 1;
  for (const CostFunction& function : network.functions) {
    if (splits > kMostSplits) return false;
    splits += std::max(function.arity() - 2, 0);
  }
  return splits <= kMostSplits && network.constraints.empty();
}

std::optional<int> obstacle_to_spins(const Network& network, Cost upper_bound) {
  const auto misfit = std::ranges::find_if(network.sizes, [](int size) { return size != 2; });
  if (misfit != network.sizes.end()) return static_cast<int>(misfit - network.sizes.begin());
  if (const auto variable = busiest_in_wide_functions(network)) return variable;
  const Cost ceiling = ceiling_of(network, upper_bound);
  if (network.sizes.empty() || has_small_costs(network, ceiling)) return {};
  if (network.functions.empty()) return 0;
  const auto weight = [&](const CostFunction& function) {
    return largest_entry(function, ceiling);
  };
  return std::ranges::max_element(network.functions, {}, weight)->scope.front();
}

}  // namespace arbopt
