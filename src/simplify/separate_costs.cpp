#include "simplify/separate_costs.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>
#include <vector>

#include "network/footprint.hpp"
#include "network/planted.hpp"
#include "simplify/dense.hpp"

namespace arbopt {
namespace {

/// No cost that is given back is larger, so that differences and a few sums fit in a Cost.
constexpr Cost kLargestShare = Cost{1} << 60;

/// Finds the costs of a table's lines: its rows, and then its columns.
class LineCosts {
 public:
  /// Each allowed entry links a row to a column, and one line's cost settles all that it reaches.
  bool explain(std::span<const Cost> cells, int rows, Cost forbidden) {
    const int columns = static_cast<int>(cells.size()) / rows;
    costs_.assign(rows + columns, kUnknown);
    for (int start = 0; start < rows + columns; ++start) {
      if (costs_[start] != kUnknown) continue;
      costs_[start] = 0;
      for (pending_ = {start}; !pending_.empty();) {
        const int line = pending_.back();
        pending_.pop_back();
        const bool is_row = line < rows;
        for (int i = 0; i < (is_row ? columns : rows); ++i) {
          const Cost entry = is_row ? cells[line * columns + i] : cells[i * columns + line - rows];
          if (entry < forbidden && !settle(is_row ? rows + i : i, entry - costs_[line]))
            return false;
        }
      }
    }
    return true;
  }

  std::span<const Cost> costs() const { return costs_; }

 private:
  static constexpr Cost kUnknown = kInfinite;

  bool settle(int line, Cost cost) {
    if (std::abs(cost) > kLargestShare) return false;
    if (costs_[line] != kUnknown) return costs_[line] == cost;
    costs_[line] = cost;
    pending_.push_back(line);
    return true;
  }

  std::vector<Cost> costs_;
  std::vector<int> pending_;
};

class CostSeparation {
 public:
  explicit CostSeparation(const Network& network)
      : network_(network), forbidden_(network.top - network.constant) {}

  std::optional<Separated> run(std::size_t room, Effort& effort) && {
    for (std::size_t index = 0; index < network_.functions.size(); ++index) {
      const CostFunction& function = network_.functions[index];
      if (!effort.spend(10 + std::ssize(function.table->entries) / 8) || bytes_ > room) return {};
      if (may_hide_costs(function, room - bytes_)) try_to_separate(index);
    }
    if (hard_parts_.empty() || bytes_ + own_footprint(network_) > room) return {};
    Separated result{network_};
    for (auto& [index, table] : hard_parts_)
      result.network.functions[index].table = std::move(table);
    std::erase_if(result.network.functions, [&](const CostFunction& function) {
      return !function.table || absorb(function);
    });
    if (!add_unary_functions(result)) return {};
    if (const auto cost = planted_cost(network_))
      check_no_dearer(result.network, *cost + result.offset, "the separation of costs");
    return result;
  }

 private:
  using Wide = __int128;
  static constexpr Wide kRuledOut = Wide{1} << 100;

  bool may_hide_costs(const CostFunction& function, std::size_t room) const {
    constexpr std::size_t kMostCells = 1 << 24;
    if (function.arity() != 2) return false;
    const CostTable& table = *function.table;
    const auto is_soft = [&](Cost entry) { return entry > 0 && entry < forbidden_; };
    const std::size_t cells = cell_count(function.scope, network_.sizes);
    return cells <= std::min({4 * table.entries.size(), kMostCells, room / (2 * sizeof(Cost))}) &&
           (is_soft(table.otherwise.value_or(0)) || std::ranges::any_of(table.entries, is_soft));
  }

  void try_to_separate(std::size_t index) {
    const CostFunction& function = network_.functions[index];
    const bool is_sparse = function.table->is_sparse();
    if (is_sparse) expanded_ = function.expanded(network_.sizes);
    const std::vector<Cost>& cells = is_sparse ? expanded_ : function.table->entries;
    if (!lines_.explain(cells, network_.sizes[function.scope[0]], forbidden_)) return;

    unary_.resize(network_.sizes.size());
    auto cost = lines_.costs().begin();
    for (const int variable : function.scope) {
      if (unary_[variable].empty()) bytes_ += 200 + 24 * std::size_t{1} * network_.sizes[variable];
      unary_[variable].resize(network_.sizes[variable]);
      for (Wide& total : unary_[variable]) total += *cost++;
    }
    CostTable hard{cells};
    for (Cost& entry : hard.entries) entry = entry < forbidden_ ? 0 : kInfinite;
    bytes_ += table_footprint(hard) + sizeof hard_parts_[0];
    const bool forbids = std::ranges::max(hard.entries) > 0;
    hard_parts_.emplace_back(index,
                             forbids ? std::make_shared<CostTable>(std::move(hard)) : nullptr);
  }

  bool absorb(const CostFunction& function) {
    std::vector<Wide>& totals = unary_[function.scope[0]];
    if (function.arity() > 1 || totals.empty()) return false;
    auto total = totals.begin();
    for (const Cost entry : function.expanded(network_.sizes)) {
      *total = entry < forbidden_ ? *total + entry : kRuledOut;
      ++total;
    }
    return true;
  }

  /// False if the costs would leave their range.
  bool add_unary_functions(Separated& result) const {
    const auto is_ruled_out = [](Wide total) { return total > kRuledOut / 2; };
    Wide constant = network_.constant;
    for (int variable = 0; variable < unary_.size(); ++variable) {
      if (unary_[variable].empty()) continue;
      const Wide least = std::ranges::min(unary_[variable]);
      if (is_ruled_out(least)) return false;
      constant += least;
      std::vector<Cost> costs;
      for (const Wide total : unary_[variable]) {
        const Wide cost = is_ruled_out(total) ? kInfinite : total - least;
        costs.push_back(static_cast<Cost>(std::min<Wide>(cost, kInfinite)));
      }
      if (std::ranges::max(costs) > 0) result.network.add({variable}, {std::move(costs)});
    }
    const Wide offset = std::max<Wide>(-constant, 0);
    if (network_.top + offset > kInfinite) return false;
    result.offset = static_cast<Cost>(offset);
    result.network.top += result.offset;
    result.network.constant = static_cast<Cost>(std::min<Wide>(constant + offset, kInfinite));
    return true;
  }

  const Network& network_;
  const Cost forbidden_;
  LineCosts lines_;
  std::vector<Cost> expanded_;
  /// By function: what is left of it, or null if nothing is.
  std::vector<std::pair<std::size_t, std::shared_ptr<const CostTable>>> hard_parts_;
  std::vector<std::vector<Wide>> unary_;  ///< by variable; empty if it has been given nothing
  std::size_t bytes_ = 0;
};

}  // namespace

std::optional<Separated> separate_costs(const Network& network, std::size_t room, Effort& effort) {
  return CostSeparation(network).run(room, effort);
}

}  // namespace arbopt
