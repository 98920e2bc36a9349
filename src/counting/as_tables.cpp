#include "counting/as_tables.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <numeric>

namespace arbopt {
namespace {

/// The most rows of all new tables. Elimination on more would seldom end.
constexpr std::size_t kMostNewRows = 1 << 21;

bool is_long_clause(const CostFunction& function, std::span<const int> sizes) {
  constexpr std::size_t kMostClauseCells = 1 << 20;
  return function.table->otherwise == 0 && function.table->entries.size() == 1 &&
         function.arity() > 2 && cell_count(function.scope, sizes) > kMostClauseCells;
}

/// At least one variable differs from the clause's tuple.
NativeConstraint sum_of_clause(const CostFunction& clause, std::span<const int> sizes) {
  NativeConstraint sum{.scope = clause.scope, .least = 1, .most = clause.arity()};
  for (int i = 0; i < clause.arity(); ++i)
    sum.keys.emplace_back(sizes[clause.scope[i]], 1)[clause.table->tuples[i]] = 0;
  return sum;
}

class TableFormer {
 public:
  TableFormer(const CountedNetwork& counted, std::size_t room, Effort& effort)
      : original_(counted.network),
        most_rows_(std::min(kMostNewRows, room / 64)),
        effort_(effort),
        result_(counted),
        leads_(original_.sizes.size()) {}

  std::optional<TableForm> run() && {
    Network& network = result_.network;
    network.constraints.clear();
    const auto is_long = [&](const CostFunction& one) {
      return is_long_clause(one, network.sizes);
    };
    std::erase_if(network.functions, is_long);
    for (const CostFunction& function : original_.functions) {
      if (is_long(function))
        add_chain(sum_of_clause(function, original_.sizes), function.table->entries[0]);
    }
    for (const NativeConstraint& constraint : original_.constraints) {
      constraint.kind == NativeConstraint::Kind::linear ? add_chain(constraint, kInfinite)
                                                        : add_pairs(constraint);
    }
    if (is_full()) return {};
    result_.representatives.resize(network.sizes.size());
    std::vector<int> sweep(leads_.size());
    std::iota(sweep.begin(), sweep.end(), 0);
    result_.order = with_helpers(result_.order);
    return TableForm{std::move(result_), with_helpers(sweep)};
  }

 private:
  bool is_full() const { return rows_ > most_rows_; }
  void charge(std::size_t rows) {
    rows_ += rows;
    effort_.spend_or_throw(20 * static_cast<Work>(rows));
  }

  std::vector<int> with_helpers(const std::vector<int>& order) const {
    std::vector<int> longer;
    for (const int variable : order) {
      longer.insert(longer.end(), leads_[variable].begin(), leads_[variable].end());
      longer.push_back(variable);
    }
    return longer;
  }

  void add_pairs(const NativeConstraint& constraint) {
    const auto& keys = constraint.keys;
    for (std::size_t i = 0; i < keys.size(); ++i) {
      for (std::size_t j = i + 1; j < keys.size(); ++j) {
        charge(4 + keys[i].size() * keys[j].size() / 8);
        if (is_full()) return;
        CostTable clashes{.otherwise = 0};
        for (int a = 0; a < keys[i].size(); ++a) {
          for (int b = 0; keys[i][a] >= 0 && b < keys[j].size(); ++b) {
            if (keys[i][a] == keys[j][b]) clashes.tuples.insert(clashes.tuples.end(), {a, b});
          }
        }
        clashes.entries.assign(clashes.tuples.size() / 2, kInfinite);
        if (!clashes.entries.empty())
          result_.network.add({constraint.scope[i], constraint.scope[j]}, std::move(clashes));
      }
    }
  }

  /// Partial sums that cannot fail any more share one state, and so do those that must.
  void add_chain(const NativeConstraint& sum, Cost penalty) {
    constexpr std::int64_t kHolds = INT64_MAX;
    constexpr std::int64_t kFails = INT64_MIN;
    std::vector<int> positions(sum.scope.size());
    std::iota(positions.begin(), positions.end(), 0);
    std::ranges::sort(positions, {}, [&](int position) { return sum.scope[position]; });
    std::int64_t least_left = 0;
    std::int64_t most_left = 0;
    for (const auto& keys : sum.keys) {
      least_left += std::ranges::min(keys);
      most_left += std::ranges::max(keys);
    }
    const auto after = [&](std::int64_t state, std::int64_t key) {
      if (state == kHolds || state == kFails) return state;
      state += key;
      if (state + most_left < sum.least || state + least_left > sum.most) return kFails;
      return state + least_left >= sum.least && state + most_left <= sum.most ? kHolds : state;
    };

    std::vector<std::int64_t> states{0};
    std::optional<int> before;
    for (const int position : positions) {
      const std::vector<std::int64_t>& keys = sum.keys[position];
      charge(4 + states.size() * keys.size());
      if (is_full()) return;
      least_left -= std::ranges::min(keys);
      most_left -= std::ranges::max(keys);
      const bool is_last = position == positions.back();
      CostTable link{.otherwise = kInfinite};
      absl::flat_hash_map<std::int64_t, int> numbers;
      std::vector<std::int64_t> next_states;
      for (int from = 0; from < states.size(); ++from) {
        for (int value = 0; value < keys.size(); ++value) {
          const std::int64_t state = after(states[from], keys[value]);
          if (state == kFails && penalty == kInfinite) continue;
          const auto [to, is_new] = numbers.try_emplace(state, next_states.size());
          if (is_new) next_states.push_back(state);
          if (before) link.tuples.push_back(from);
          link.tuples.push_back(value);
          if (!is_last) link.tuples.push_back(to->second);
          link.entries.push_back(is_last && state == kFails ? penalty : 0);
        }
      }
      states = std::move(next_states);
      std::vector<int> scope{sum.scope[position]};
      if (before) {
        scope.insert(scope.begin(), *before);
        leads_[sum.scope[position]].push_back(*before);
      }
      if (!is_last) {
        scope.push_back(before.emplace(result_.network.variable_count()));
        result_.network.sizes.push_back(std::max(2, static_cast<int>(states.size())));
      }
      result_.network.add(std::move(scope), std::move(link));
    }
  }

  const Network& original_;
  const std::size_t most_rows_;
  Effort& effort_;
  CountedNetwork result_;
  std::vector<std::vector<int>> leads_;  ///< by variable: the states just before it
  std::size_t rows_ = 0;
};

}  // namespace

bool has_table_form(const Network& network) {
  const auto is_long = [&](const CostFunction& one) { return is_long_clause(one, network.sizes); };
  return network.constraints.empty() && std::ranges::none_of(network.functions, is_long);
}

std::optional<TableForm> as_tables(const CountedNetwork& counted, std::size_t room,
                                   Effort& effort) {
  return TableFormer(counted, room, effort).run();
}

}  // namespace arbopt
