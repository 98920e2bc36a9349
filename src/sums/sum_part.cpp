#include "sums/sum_part.hpp"

#include <algorithm>

#include "structure/graph.hpp"

namespace arbopt {
namespace {

/// A component with no more assignments is summed sooner than a part is set up for it.
constexpr std::size_t kTinyComponentCells = 1 << 12;

}  // namespace

std::vector<SumPart> split_sum(const FactorNetwork& network, std::span<const int> order) {
  const Components components = connected_components(hypergraph_of(network));
  std::vector<SumPart> parts(1);
  std::vector<int> number(network.sizes.size(), -1);
  for (int component = 0; component < components.count(); ++component) {
    const auto variables = components.variables[component];
    const std::size_t cells = cell_count(variables, network.sizes);
    if (cells == 1 && components.functions[component].empty()) continue;
    SumPart& part =
        cells <= kTinyComponentCells || !order.empty() ? parts[0] : parts.emplace_back();
    for (const int variable : variables) {
      number[variable] = part.network.variable_count();
      part.variables.push_back(variable);
      part.network.sizes.push_back(network.sizes[variable]);
    }
    for (const int function : components.functions[component]) {
      Factor& factor = part.network.functions.emplace_back(network.functions[function]);
      for (int& variable : factor.scope) variable = number[variable];
    }
  }
  for (const int variable : order) {
    if (number[variable] >= 0) parts[0].order.push_back(number[variable]);
  }
  if (parts[0].variables.empty()) parts.erase(parts.begin());
  return parts;
}

SumPart joined(std::span<const SumPart> parts) {
  SumPart whole;
  for (const SumPart& part : parts) {
    const int first = whole.network.variable_count();
    std::ranges::copy(part.variables, std::back_inserter(whole.variables));
    std::ranges::copy(part.network.sizes, std::back_inserter(whole.network.sizes));
    for (const int variable : part.order) whole.order.push_back(first + variable);
    for (const Factor& factor : part.network.functions) {
      for (int& variable : whole.network.functions.emplace_back(factor).scope) variable += first;
    }
  }
  if (whole.order.size() < whole.variables.size()) whole.order.clear();
  return whole;
}

}  // namespace arbopt
