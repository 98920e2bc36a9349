#include "methods/assignment/columns.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <numeric>

#include "util/bit_matrix.hpp"

namespace arbopt {
namespace {

/// Values, by their number among those of all variables.
using ValueClique = std::vector<int>;

BitMatrix conflicts_of(const Network& network, const std::vector<int>& first, Cost upper_bound,
                       Effort& effort) {
  BitMatrix conflicts(first.back());
  for (const CostFunction& function : network.functions) {
    if (function.arity() != 2) continue;
    const std::vector<Cost> entries = function.expanded(network.sizes);
    const int x = function.scope[0];
    const int y = function.scope[1];
    auto entry = entries.begin();
    for (int a = first[x]; a < first[x + 1]; ++a) {
      for (int b = first[y]; b < first[y + 1]; ++b) {
        if (*entry++ >= upper_bound - network.constant) conflicts.connect(a, b);
      }
    }
    effort.spend_or_throw(50 + 2 * std::ssize(entries));
  }
  return conflicts;
}

/// Always adds the value that leaves most candidates, so that stray conflicts do not lead it off.
ValueClique grow_column(int seed, const BitMatrix& conflicts, const std::vector<bool>& is_taken,
                        Effort& effort) {
  std::vector<int> candidates;
  for (std::size_t word = 0; word < conflicts.words(); ++word) {
    for (BitMatrix::Word bits = conflicts.row(seed)[word]; bits != 0; bits &= bits - 1) {
      const int value = static_cast<int>(word) * BitMatrix::kWordBits + std::countr_zero(bits);
      if (!is_taken[value]) candidates.push_back(value);
    }
  }
  ValueClique clique{seed};
  while (!candidates.empty()) {
    int best = 0;
    std::ptrdiff_t most = -1;
    for (const int value : candidates) {
      const auto kept = std::ranges::count_if(
          candidates, [&](int other) { return conflicts.connects(value, other); });
      if (kept > most) best = value, most = kept;
      effort.spend_or_throw(std::ssize(candidates));
      if (kept + 1 == std::ssize(candidates)) break;
    }
    clique.push_back(best);
    std::erase_if(candidates, [&](int other) { return !conflicts.connects(best, other); });
  }
  effort.spend_or_throw(50 + static_cast<Work>(conflicts.words()));
  return clique;
}

/// A partition of the values, largest cliques first. Those of one round compete for their values,
/// so that a small one cannot break up a large one.
std::vector<ValueClique> partition_values(const BitMatrix& conflicts, int values, Effort& effort) {
  const auto by_size = [](std::vector<ValueClique>& cliques) {
    std::ranges::stable_sort(cliques, std::greater(), &ValueClique::size);
  };
  std::vector<ValueClique> cliques;
  std::vector<bool> is_taken(values);
  while (std::find(is_taken.begin(), is_taken.end(), false) != is_taken.end()) {
    std::vector<ValueClique> round;
    std::vector<bool> is_seen = is_taken;
    for (int seed = 0; seed < values; ++seed) {
      if (is_seen[seed]) continue;
      round.push_back(grow_column(seed, conflicts, is_taken, effort));
      for (const int value : round.back()) is_seen[value] = true;
    }
    by_size(round);
    const std::size_t largest = round.front().size();
    for (ValueClique& clique : round) {
      if (2 * clique.size() <= largest) break;
      if (std::ranges::any_of(clique, [&](int value) { return is_taken[value]; })) continue;
      for (const int value : clique) is_taken[value] = true;
      cliques.push_back(std::move(clique));
    }
  }
  by_size(cliques);
  return cliques;
}

/// A column widens every row, which a small clique does not repay; unless all must be used.
int columns_worth_having(const std::vector<ValueClique>& cliques, const Network& network) {
  const int rows = network.variable_count();
  const auto is_large = [&](const ValueClique& clique) {
    return std::ssize(clique) >= std::max(2, rows / 8);
  };
  const int large = static_cast<int>(std::ranges::count_if(cliques, is_large));
  if (std::ssize(cliques) <= rows && 2 * large >= rows) return static_cast<int>(cliques.size());
  return std::min(large, 2 * std::max(rows, std::ranges::max(network.sizes)));
}

}  // namespace

Columns find_columns(const Network& network, Cost upper_bound, Effort& effort) {
  std::vector<int> first{0};
  for (const int size : network.sizes) first.push_back(first.back() + size);
  const std::vector<ValueClique> cliques =
      partition_values(conflicts_of(network, first, upper_bound, effort), first.back(), effort);

  Columns columns;
  columns.exclusive = columns.count = columns_worth_having(cliques, network);
  std::vector<int> column_of(first.back(), -1);
  for (int column = 0; column < columns.exclusive; ++column) {
    for (const int value : cliques[column]) column_of[value] = column;
    columns.coverage += static_cast<double>(cliques[column].size()) / first.back();
  }
  for (int variable = 0; variable < network.variable_count(); ++variable) {
    auto& own = columns.of.emplace_back(column_of.begin() + first[variable],
                                        column_of.begin() + first[variable + 1]);
    int next = columns.exclusive;
    for (int& column : own) column = column < 0 ? next++ : column;
    columns.count = std::max(columns.count, next);
  }
  return columns;
}

}  // namespace arbopt
