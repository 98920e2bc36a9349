#include "plan/selection_problem.hpp"

#include <algorithm>

namespace arbopt {

bool is_selection_problem(const Network& network) {
  if (!network.constraints.empty()) return false;
  std::vector<std::vector<bool>> is_in_conflict;
  for (const CostFunction& function : network.functions) {
    const auto is_hard = [&](Cost cost) { return cost == 0 || cost >= network.top; };
    if (function.arity() == 1) continue;
    if (function.table->otherwise.value_or(0) != 0 ||
        !std::ranges::all_of(function.table->entries, is_hard))
      return false;
    for (std::size_t variable = is_in_conflict.size(); variable < network.sizes.size();
         ++variable) {
      is_in_conflict.emplace_back(network.sizes[variable]);
    }
    for (std::size_t row = 0; row < function.table->entries.size(); ++row) {
      if (function.table->entries[row] == 0) continue;
      std::size_t rest = row;
      for (int i = function.arity() - 1; i >= 0; --i) {
        const int size = network.sizes[function.scope[i]];
        const int value = function.table->is_sparse()
                              ? function.table->tuples[row * function.arity() + i]
                              : rest % size;
        is_in_conflict[function.scope[i]][value] = true;
        rest /= size;
      }
    }
  }
  return std::ranges::none_of(
      is_in_conflict, [](const auto& values) { return std::ranges::count(values, false) == 0; });
}

}  // namespace arbopt
