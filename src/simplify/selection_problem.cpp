#include "simplify/selection_problem.hpp"

#include <algorithm>

namespace arbopt {

void for_each_conflict(
    const Network& network,
    absl::FunctionRef<void(std::span<const int> scope, std::span<const int> values)> visit) {
  std::vector<int> values;
  for (const CostFunction& function : network.functions) {
    if (!is_unary_or_conflicts(function, network.top)) continue;
    const auto& [scope, table] = function;
    values.resize(scope.size());
    for (std::size_t row = 0; scope.size() > 1 && row < table->entries.size(); ++row) {
      if (table->entries[row] == 0) continue;
      std::size_t rest = row;
      for (std::size_t i = scope.size(); i-- > 0;) {
        const int size = network.sizes[scope[i]];
        values[i] = table->is_sparse() ? table->tuples[row * scope.size() + i] : rest % size;
        rest /= size;
      }
      visit(scope, values);
    }
  }
}

std::vector<std::vector<bool>> contested_values(const Network& network) {
  std::vector<std::vector<bool>> is_contested;
  for (const int size : network.sizes) is_contested.emplace_back(size);
  for_each_conflict(network, [&](std::span<const int> scope, std::span<const int> values) {
    for (std::size_t i = 0; i < scope.size(); ++i) is_contested[scope[i]][values[i]] = true;
  });
  return is_contested;
}

bool is_unary_or_conflicts(const CostFunction& function, Cost top) {
  const auto is_hard = [&](Cost cost) { return cost == 0 || cost >= top; };
  return function.arity() == 1 || (function.table->otherwise.value_or(0) == 0 &&
                                   std::ranges::all_of(function.table->entries, is_hard));
}

bool has_only_conflicts(const Network& network) {
  return network.constraints.empty() &&
         std::ranges::all_of(network.functions, [&](const CostFunction& function) {
           return is_unary_or_conflicts(function, network.top);
         });
}

bool is_selection_problem(const Network& network) { return is_mostly_selection(network, 0); }

bool is_mostly_selection(const Network& network, double exceptions) {
  if (!network.constraints.empty()) return false;
  const auto is_link = [](const CostFunction& function) { return function.arity() > 1; };
  double allowed =
      exceptions * static_cast<double>(std::ranges::count_if(network.functions, is_link));
  for (const CostFunction& function : network.functions) {
    if (!is_unary_or_conflicts(function, network.top) && --allowed < 0) return false;
  }
  const auto has_no_way_out = [](const std::vector<bool>& is_contested) {
    return std::ranges::count(is_contested, false) == 0;
  };
  const auto cornered = std::ranges::count_if(contested_values(network), has_no_way_out);
  return static_cast<double>(cornered) <= exceptions * network.variable_count();
}

bool is_dense_selection(const Network& network, const Tuning& tuning) {
  const double variables = network.variable_count();
  const double links = static_cast<double>(network.functions.size()) - variables;
  return links >= tuning.dense_conflicts * variables * variables / 2 &&
         is_mostly_selection(network, tuning.selection_exceptions);
}

}  // namespace arbopt
