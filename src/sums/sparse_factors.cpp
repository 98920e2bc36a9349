#include "sums/sparse_factors.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace arbopt {
namespace {

// In multiples of `small_cells`: the least table that is worth helpers. A hub is a large variable,
// and joins every bucket that the table would have been in.
constexpr double kLeastChained = 4;
constexpr double kLeastWithHub = 4096;
/// Larger expansions are left to elimination, which may need only a slice.
constexpr double kMostExpandedCells = 1 << 22;

/// The tuples ascend, so the rows below a node of the trie are consecutive.
class TupleTrie {
 public:
  TupleTrie(const Factor& factor, FactorNetwork& network)
      : scope_(factor.scope), table_(*factor.table), network_(network), nodes_(arity() + 1, 0) {
    for (int row = 0; row < rows(); ++row) {
      int shared = row == 0 ? -1 : 0;
      while (row > 0 && value(row, shared) == value(row - 1, shared)) ++shared;
      shared_.push_back(shared);
      for (int depth = shared + 1; depth <= arity(); ++depth) ++nodes_[depth];
    }
  }

  double chain_cells() const {
    double cells = 0;
    for (int depth = 0; depth < arity(); ++depth) {
      cells += 1.0 * states(depth) * size(depth) * states(depth + 1);
    }
    return cells;
  }

  double hub_cells() const {
    double values = 1;
    for (int depth = 0; depth < arity(); ++depth) values += size(depth);
    return values * hub_size();
  }

  /// The state at a depth is a node or, last, that the values have left the trie.
  void add_chain() {
    int before = -1;
    for (int depth = 0; depth < arity(); ++depth) {
      const bool is_last = depth + 1 == arity();
      const std::size_t next_states = states(depth + 1);
      const std::size_t moves = std::size_t{1} * states(depth) * size(depth);
      std::vector<double> entries(moves * next_states, is_last ? *table_.otherwise : -HUGE_VAL);
      for (std::size_t move = 1; !is_last && move <= moves; ++move) {
        entries[move * next_states - 1] = 0;
      }
      for (int row = 0, node = -1, child = -1; row < rows(); ++row) {
        node += opens(row, depth);
        child += opens(row, depth + 1);
        double* move =
            &entries[(std::size_t{1} * node * size(depth) + value(row, depth)) * next_states];
        move[next_states - 1] = is_last ? table_.entries[row] : -HUGE_VAL;
        if (!is_last) move[child] = 0;
      }
      std::vector<int> scope = {scope_[depth]};
      if (before >= 0) scope.insert(scope.begin(), before);
      if (!is_last) scope.push_back(before = add_helper(states(depth + 1)));
      add(std::move(scope), std::move(entries));
    }
  }

  /// The hub's values are the rows and then, if other tuples are allowed, the inner nodes.
  void add_hub() {
    const int hub = add_helper(static_cast<int>(hub_size()));
    std::vector<double> weights = table_.entries;
    weights.resize(network_.sizes[hub], *table_.otherwise);
    for (int position = 0; position < arity(); ++position) {
      const std::size_t values = size(position);
      std::vector<double> entries(weights.size() * values, -HUGE_VAL);
      for (int row = 0; row < rows(); ++row) entries[row * values + value(row, position)] = 0;
      std::size_t node = rows() - 1;
      for (int depth = 0; allows_others() && depth < arity(); ++depth) {
        for (int row = 0; row < rows(); ++row) {
          node += opens(row, depth);
          double* allowed = &entries[node * values];
          if (position >= depth && opens(row, depth)) std::fill_n(allowed, values, 0);
          if (position <= depth) allowed[value(row, position)] = position < depth ? 0 : -HUGE_VAL;
        }
      }
      add({hub, scope_[position]}, std::move(entries));
    }
    add({hub}, std::move(weights));
  }

 private:
  int arity() const { return static_cast<int>(scope_.size()); }
  int rows() const { return static_cast<int>(table_.entries.size()); }
  int size(int position) const { return network_.sizes[scope_[position]]; }
  int value(std::size_t row, int position) const { return table_.tuples[row * arity() + position]; }
  /// Whether the row is the first below its node at this depth.
  bool opens(int row, int depth) const { return shared_[row] < depth; }
  bool allows_others() const { return *table_.otherwise != -HUGE_VAL; }
  int states(int depth) const { return depth == 0 || depth == arity() ? 1 : nodes_[depth] + 1; }

  double hub_size() const {
    double values = rows();
    for (int depth = 0; allows_others() && depth < arity(); ++depth) values += nodes_[depth];
    return values;
  }

  int add_helper(int values) {
    network_.sizes.push_back(values);
    return network_.variable_count() - 1;
  }
  void add(std::vector<int> scope, std::vector<double> entries) {
    network_.functions.push_back(
        {std::move(scope), std::make_shared<FactorTable>(FactorTable{std::move(entries)})});
  }

  const std::vector<int>& scope_;
  const FactorTable& table_;
  FactorNetwork& network_;
  std::vector<int> shared_;  // by row: the length of the prefix that the row before has too
  std::vector<int> nodes_;   // by depth
};

}  // namespace

void make_factors_dense(FactorNetwork& network, std::size_t small_cells, std::size_t room,
                        Effort& effort) {
  const auto small = static_cast<double>(small_cells);
  double free_cells = static_cast<double>(room) / sizeof(double);
  const auto claim = [&](double cells) {
    if (cells > free_cells && cells > small) return false;
    free_cells -= cells;
    effort.spend_or_throw(100 + static_cast<Work>(cells));
    return true;
  };
  for (Factor& factor : std::exchange(network.functions, {})) {
    const FactorTable& table = *factor.table;
    if (table.is_sparse() && table.entries.empty()) {
      network.log_constant += *table.otherwise;
      continue;
    }
    if (table.is_sparse()) {
      effort.spend_or_throw(100 + 2 * std::ssize(table.tuples));
      const auto cells = static_cast<double>(cell_count(factor.scope, network.sizes));
      TupleTrie trie(factor, network);
      const double chain = cells > kLeastChained * small ? trie.chain_cells() : HUGE_VAL;
      const double hub = cells > kLeastWithHub * small ? trie.hub_cells() : HUGE_VAL;
      if (std::min(chain, hub) < cells && claim(std::min(chain, hub))) {
        chain <= hub ? trie.add_chain() : trie.add_hub();
        continue;
      }
      if ((cells <= kMostExpandedCells || factor.arity() == 1) && claim(cells)) {
        factor.table = std::make_shared<FactorTable>(FactorTable{factor.expanded(network.sizes)});
      }
    }
    network.functions.push_back(std::move(factor));
  }
}

}  // namespace arbopt
