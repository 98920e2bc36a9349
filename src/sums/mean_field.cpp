#include "sums/mean_field.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace arbopt {
namespace {

/// Added to the entropy that a cut may lose, so that among sure variables the width decides.
constexpr double kLeastCutLoss = 0.05;

double entropy_of(std::span<const double> chances) {
  double entropy = 0;
  for (const double chance : chances) entropy -= chance > 0 ? chance * std::log(chance) : 0;
  return entropy;
}

std::vector<bool> in_long_functions(const LogTree& tree) {
  std::vector<bool> is_in(tree.tables.sizes.size());
  for (int deepest = 0; deepest < is_in.size(); ++deepest) {
    for (const int function : tree.long_functions[deepest]) {
      for (const int variable : tree.tree.shape.scopes[function]) is_in[variable] = true;
    }
  }
  return is_in;
}

/// Eliminates on scopes. A bucket that is too wide loses the variables that would be carried
/// furthest up the tree for the least entropy.
std::vector<bool> cut_to_fit(const LogTree& tree, std::size_t most_cells,
                             const Distributions& beliefs, std::vector<bool> is_cut,
                             Effort& effort) {
  const LogTables& tables = tree.tables;
  const int count = tree.tree.variable_count();
  std::vector<int> depth(count);
  std::vector<double> price(count);
  for (int variable = 0; variable < count; ++variable) {
    if (const int parent = tree.tree.parent[variable]; parent >= 0)
      depth[variable] = depth[parent] + 1;
    const double bits = std::log2(std::max(tables.sizes[variable], 2));
    price[variable] = (kLeastCutLoss + entropy_of(beliefs[variable])) / bits;
  }
  std::vector<std::vector<int>> above(count);  // by variable: the others in its bucket
  const auto pass_up = [&](std::span<const int> scope) {
    if (scope.empty()) return;
    std::vector<int>& others = above[scope.back()];
    others.insert(others.end(), scope.begin(), scope.end() - 1);
  };
  for (int table = 0; table < tables.count(); ++table) pass_up(tables.scopes[table]);
  for (int variable = count - 1; variable >= 0; --variable) {
    std::vector<int> others = std::move(above[variable]);
    effort.spend_or_throw(100 + 100 * std::ssize(others));
    std::erase_if(others, [&](int other) { return is_cut[other]; });
    std::ranges::sort(others);
    others.erase(std::unique(others.begin(), others.end()), others.end());
    if (!is_cut[variable]) {
      std::vector<int> dearest_first = others;
      std::ranges::stable_sort(dearest_first, {}, [&](int other) {
        return (depth[variable] - depth[other]) / price[other];
      });
      std::size_t cells = tables.sizes[variable];
      for (const int other : dearest_first) {
        is_cut[other] = cells > most_cells / tables.sizes[other];
        if (!is_cut[other]) cells *= tables.sizes[other];
      }
      std::erase_if(others, [&](int other) { return is_cut[other]; });
    }
    pass_up(others);
  }
  return is_cut;
}

/// Only the shape: the cells are filled in each round.
LogTables without_cut(const LogTables& tables, const std::vector<bool>& is_cut) {
  LogTables rest{.sizes = tables.sizes, .log_constant = tables.log_constant};
  rest.cells.resize(tables.count());
  std::vector<int> scope;
  for (int table = 0; table < tables.count(); ++table) {
    scope.assign(tables.scopes[table].begin(), tables.scopes[table].end());
    std::erase_if(scope, [&](int variable) { return is_cut[variable]; });
    rest.scopes.push_back(scope);
  }
  return rest;
}

}  // namespace

MeanField::MeanField(const LogTree& tree, std::size_t most_cells, const Distributions& beliefs,
                     const Assignment& solution, Effort& effort)
    : tree_(tree),
      effort_(effort),
      is_frozen_(in_long_functions(tree)),
      is_cut_(cut_to_fit(tree, most_cells, beliefs, is_frozen_, effort)),
      rest_(without_cut(tree.tables, is_cut_)),
      plan_(rest_, std::numeric_limits<std::size_t>::max(), effort),
      buckets_(rest_, plan_, {}, effort),
      tables_of_(tree.tables.scopes.transposed(tree.tree.variable_count())),
      chances_(solution.size()),
      values_(solution.size()) {
  for (int variable = 0; variable < solution.size(); ++variable) {
    for (const int function : tree.long_functions[variable])
      rest_.log_constant -= tree.shortfall(function, solution);
    if (!is_cut_[variable]) continue;
    chances_[variable].resize(rest_.sizes[variable]);
    chances_[variable][solution[variable]] = 1;
  }
}

// Calls visit(entry, cell of the rest's table, chance) for each tuple, in `values_`, that the cut
// variables other than `free_variable` may take. The chance may have underflowed.
template <class Visit>
void MeanField::for_each_cell(int table, int free_variable, Visit visit) {
  const auto scope = tree_.tables.scopes[table];
  for (const double entry : tree_.tables.cells[table]) {
    effort_.spend_or_throw(5 + 3 * std::ssize(scope));
    double chance = 1;
    bool is_possible = true;
    for (const int variable : scope) {
      if (!is_cut_[variable] || variable == free_variable) continue;
      chance *= chances_[variable][values_[variable]];
      is_possible &= chances_[variable][values_[variable]] > 0;
    }
    if (is_possible) visit(entry, cell_index(rest_.scopes[table], rest_.sizes, values_), chance);
    for (const int variable : scope) {
      if (++values_[variable] < rest_.sizes[variable]) break;
      values_[variable] = 0;
    }
  }
}

void MeanField::update(int variable, const Distributions& table_beliefs) {
  std::vector<double> logs(rest_.sizes[variable]);
  for (const int table : tables_of_[variable]) {
    for_each_cell(table, variable, [&](double entry, std::size_t cell, double chance) {
      const double belief = table_beliefs[table][cell];
      if (belief == -HUGE_VAL) return;
      logs[values_[variable]] += entry == -HUGE_VAL ? entry : entry * chance * std::exp(belief);
    });
  }
  if (normalise_logs(logs)) chances_[variable] = std::move(logs);
}

void MeanField::update_all() {
  buckets_.backward();
  std::vector<bool> has_cut(rest_.count());
  for (int table = 0; table < rest_.count(); ++table)
    has_cut[table] = rest_.scopes[table].size() < tree_.tables.scopes[table].size();
  const Distributions table_beliefs = buckets_.log_beliefs_of_tables(has_cut);
  for (int variable = 0; variable < is_cut_.size(); ++variable) {
    if (is_cut_[variable] && !is_frozen_[variable]) update(variable, table_beliefs);
  }
}

Distributions MeanField::marginals() {
  buckets_.backward();
  Distributions all = buckets_.beliefs();
  for (int variable = 0; variable < all.size(); ++variable) {
    if (is_cut_[variable]) all[variable] = chances_[variable];
  }
  return all;
}

double MeanField::improve() {
  if (has_sum_) update_all();
  double operations = 0;
  for (int table = 0; table < rest_.count(); ++table) {
    std::vector<double>& averages = rest_.cells[table];
    averages.assign(cell_count(rest_.scopes[table], rest_.sizes), 0);
    for_each_cell(table, -1, [&](double entry, std::size_t cell, double chance) {
      averages[cell] += entry == -HUGE_VAL ? entry : entry * chance;
    });
    operations = std::max(operations, static_cast<double>(tree_.tables.cells[table].size()));
  }
  buckets_.forget();
  double bound = buckets_.settle();
  has_sum_ = bound > -HUGE_VAL;
  for (const std::vector<double>& chances : chances_) bound += entropy_of(chances);
  return bound - buckets_.margin(tree_.magnitude) - rounding_margin(operations, tree_.magnitude);
}

}  // namespace arbopt
