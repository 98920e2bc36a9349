#include "sums/log_tree.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace arbopt {
namespace {

/// A sparse table is expanded if it is this small, or not much larger than its list.
constexpr std::size_t kExpandedLogCells = 1 << 12;
constexpr std::size_t kExpandedLogRatio = 64;

bool is_long_factor(const Factor& function, std::span<const int> sizes) {
  return function.table->is_sparse() &&
         cell_count(function.scope, sizes) >
             std::max(kExpandedLogCells, kExpandedLogRatio * function.table->entries.size());
}

}  // namespace

double LogTree::bytes_for(const FactorNetwork& factors) {
  constexpr double kBytesPerItem = 150;
  double bytes =
      kBytesPerItem * static_cast<double>(factors.sizes.size() + factors.functions.size());
  for (const int size : factors.sizes) bytes += 8.0 * size;
  for (const Factor& function : factors.functions) {
    if (!is_long_factor(function, factors.sizes))
      bytes += 8 * static_cast<double>(cell_count(function.scope, factors.sizes));
  }
  return bytes;
}

LogTree::LogTree(const FactorNetwork& factors, std::span<const int> order, Effort& effort)
    : network(factors),
      tree(hypergraph_of(factors), order),
      tables{.sizes = tree.shape.sizes, .log_constant = factors.log_constant},
      magnitude(magnitude_of({&factors.log_constant, 1})) {
  std::vector<std::pair<int, int>> long_ones;
  std::vector<bool> has_table(tables.sizes.size());
  const auto add_table = [&](std::span<const int> scope, double entry) {
    const std::size_t cells = cell_count(scope, tables.sizes);
    effort.spend_or_throw(300 + 5 * static_cast<Work>(cells));
    for (const int variable : scope) has_table[variable] = true;
    tables.scopes.push_back(scope);
    return tables.cells.emplace_back(cells, entry).data();
  };
  for (int index = 0; index < factors.functions.size(); ++index) {
    const Factor& function = factors.functions[index];
    const auto scope = tree.shape.scopes[index];
    if (is_long_factor(function, factors.sizes)) {
      add_table(scope.last(1), largest_log(function));
      long_ones.emplace_back(scope.back(), index);
    } else {
      tree.lay_out(function, scope, add_table(scope, 0), [](double entry) { return entry; });
    }
    const double otherwise = function.table->otherwise.value_or(0);
    magnitude += std::max(magnitude_of(function.table->entries), magnitude_of({&otherwise, 1}));
  }
  for (int variable = 0; variable < tree.variable_count(); ++variable) {
    if (!has_table[variable]) add_table({&variable, 1}, 0);
    magnitude += std::log(tables.sizes[variable]);
  }
  long_functions = Lists(tree.variable_count(), long_ones);
}

double LogTree::shortfall(int function, std::span<const int> assignment) const {
  const Factor& factor = network.functions[function];
  // The same table, on the new numbers.
  Factor renumbered{.table = factor.table};
  for (const int variable : factor.scope) renumbered.scope.push_back(tree.number[variable]);
  return tables.cells[function][0] - renumbered.at(assignment, tables.sizes);
}

double largest_log(const Factor& function) {
  double largest = function.table->otherwise.value_or(-HUGE_VAL);
  for (const double entry : function.table->entries) largest = std::max(largest, entry);
  return largest;
}

double log_product(const FactorNetwork& network, std::span<const int> assignment) {
  double total = network.log_constant;
  for (const Factor& function : network.functions) total += function.at(assignment, network.sizes);
  return total;
}

double magnitude_of(std::span<const double> logs) {
  double largest = 0;
  for (const double entry : logs) {
    if (entry > -HUGE_VAL) largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

double rounding_margin(double operations, double magnitude) {
  return 4 * std::numeric_limits<double>::epsilon() * (operations + 1) * (magnitude + 1);
}

bool normalise_logs(std::span<double> logs) {
  const double peak = std::ranges::max(logs);
  if (peak == -HUGE_VAL) return false;
  double total = 0;
  for (double& entry : logs) total += entry = std::exp(entry - peak);
  for (double& entry : logs) entry /= total;
  return true;
}

}  // namespace arbopt
