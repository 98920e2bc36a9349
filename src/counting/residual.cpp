#include "counting/residual.hpp"

#include <algorithm>
#include <numeric>

#include "util/assertion.hpp"

namespace arbopt {
namespace {

/// A table with more live tuples than this is taken to be active without a look.
constexpr std::size_t kMostInspectedTuples = 4096;

/// Seven bits a byte, so that no number's bytes begin another's.
void append_number(std::string& key, std::uint64_t number) {
  for (; number >= 0x80; number >>= 7) key.push_back(static_cast<char>(number | 0x80));
  key.push_back(static_cast<char>(number));
}

}  // namespace

Residual::Residual(const CountedNetwork& counted, const Engine& engine, Effort& effort)
    : counted_(counted),
      network_(counted.network),
      engine_(engine),
      effort_(effort),
      tables_(static_cast<int>(network_.functions.size())),
      sizes_(network_.sizes),
      values_(sizes_.size()),
      mask_starts_(1),
      parents_(sizes_.size()),
      tallies_(sizes_.size()) {
  for (const int size : sizes_) mask_starts_.push_back(mask_starts_.back() + (size + 63) / 64);
  masks_.resize(mask_starts_.back());
  for (const CostFunction& function : network_.functions) add_table(function);
  for (const NativeConstraint& constraint : network_.constraints) {
    members_.push_back(
        {static_cast<int>(scopes_.size()), static_cast<int>(constraint.scope.size())});
    scopes_.insert(scopes_.end(), constraint.scope.begin(), constraint.scope.end());
    if (constraint.kind != NativeConstraint::Kind::all_different) continue;
    for (const auto& keys : constraint.keys)
      symbol_marks_.resize(std::max(std::ssize(symbol_marks_), std::ranges::max(keys) + 1));
  }
  numbers_.resize(std::max(sizes_.size(), members_.size()));
  std::iota(numbers_.begin(), numbers_.end(), 0);
}

void Residual::add_table(const CostFunction& function) {
  const CostTable& table = *function.table;
  effort_.spend_or_throw(50 + std::ssize(table.entries));
  const auto is_costly = [](Cost entry) { return entry > 0; };
  const int first = static_cast<int>(scopes_.size());
  members_.push_back(
      {first, function.arity(),
       table.otherwise.value_or(0) == 0 && std::ranges::count_if(table.entries, is_costly) == 1});
  scopes_.insert(scopes_.end(), function.scope.begin(), function.scope.end());
  costly_.resize(scopes_.size());
  std::size_t row = std::ranges::find_if(table.entries, is_costly) - table.entries.begin();
  if (row == table.entries.size()) return;
  for (int i = function.arity() - 1; i >= 0; --i) {
    const int size = sizes_[function.scope[i]];
    costly_[first + i] = table.is_sparse()
                             ? table.tuples[row * function.arity() + i]
                             : static_cast<int>(std::exchange(row, row / size) % size);
  }
}

CountedPart Residual::whole() const {
  return {std::span(numbers_).first(sizes_.size()), std::span(numbers_).first(members_.size())};
}

std::span<const int> Residual::clause_of(int function) const {
  const Member& member = members_[function];
  if (!member.is_clause) return {};
  return std::span(costly_).subspan(member.first, member.arity);
}

const NativeConstraint* Residual::constraint_of(int function) const {
  return function < tables_ ? nullptr : &network_.constraints[function - tables_];
}

std::uint64_t Residual::live_weight(int variable) const {
  const auto [value, others] = counted_.representatives[variable];
  return sizes_[variable] + (others > 0 && has(variable, value) ? others : 0);
}

void Residual::read_domain(int variable) {
  const std::span<const int> values = engine_.values(variable);
  sizes_[variable] = static_cast<int>(values.size());
  values_[variable] = values[0];
  std::uint64_t* mask = &masks_[mask_starts_[variable]];
  if (const std::size_t words = mask_starts_[variable + 1] - mask_starts_[variable]; words > 1) {
    std::fill_n(mask + 1, words - 1, 0);
    effort_.spend(std::ssize(values));
  }
  mask[0] = 0;
  for (const int value : values) mask[value >> 6] |= std::uint64_t{1} << (value & 63);
}

/// Adds the cost of a table whose variables all have their value to `paid`.
inline bool Residual::is_active(int function, Cost& paid) {
  if (function >= tables_) return may_fail(*constraint_of(function));
  const Member& member = members_[function];
  int free = 0;
  bool is_costly = true;
  for (int place = member.first; place < member.first + member.arity; ++place) {
    free += is_free(scopes_[place]) ? 1 : 0;
    is_costly &= has(scopes_[place], costly_[place]);
  }
  if (free <= 1 && counted_.is_hard()) return false;  // the engine has seen to it
  if (free > 0) return is_costly || (!member.is_clause && find_costly_tuple(function));
  paid = saturating_add(paid, network_.functions[function].at(values_, network_.sizes));
  return false;
}

/// Also true if there are too many tuples to look at.
bool Residual::find_costly_tuple(int function) {
  const CostFunction& source = network_.functions[function];
  const CostTable& table = *source.table;
  const std::span<const int> scope = scope_of(function);
  int* const costly = &costly_[members_[function].first];
  const std::size_t live_tuples = cell_count(scope, sizes_);
  if (table.otherwise == 0 && table.entries.size() <= std::min(live_tuples, kMostInspectedTuples)) {
    effort_.spend(3 * std::ssize(table.entries));
    for (std::size_t row = 0; row < table.entries.size(); ++row) {
      const auto tuple = std::span(table.tuples).subspan(row * scope.size(), scope.size());
      const auto is_live = [&](int variable, int value) { return has(variable, value); };
      if (table.entries[row] == 0 || !std::ranges::equal(scope, tuple, is_live)) continue;
      std::ranges::copy(tuple, costly);
      return true;
    }
    return false;
  }
  if (live_tuples > kMostInspectedTuples) return true;
  places_.assign(scope.size(), 0);
  for (const int variable : scope) values_[variable] = engine_.values(variable)[0];
  for (std::size_t tuple = 0; tuple < live_tuples; ++tuple) {
    if (source.at(values_, network_.sizes) > 0) {
      for (std::size_t i = 0; i < scope.size(); ++i) costly[i] = values_[scope[i]];
      effort_.spend(20 + 5 * static_cast<Work>(tuple));
      return true;
    }
    for (std::size_t i = 0; i < scope.size(); ++i) {
      if (++places_[i] == sizes_[scope[i]]) places_[i] = 0;
      values_[scope[i]] = engine_.values(scope[i])[places_[i]];
      if (places_[i] > 0) break;
    }
  }
  effort_.spend(20 + 5 * static_cast<Work>(live_tuples));
  return false;
}

bool Residual::may_fail(const NativeConstraint& constraint) {
  effort_.spend(10 * std::ssize(constraint.scope));
  if (constraint.kind == NativeConstraint::Kind::all_different) {
    const std::uint64_t before = mark_;
    for (std::size_t i = 0; i < constraint.scope.size(); ++i) {
      ++mark_;
      for (const int value : engine_.values(constraint.scope[i])) {
        const std::int64_t symbol = constraint.keys[i][value];
        if (symbol < 0) continue;
        const std::uint64_t last = std::exchange(symbol_marks_[symbol], mark_);
        if (last > before && last < mark_) return true;
      }
    }
    return false;
  }
  std::int64_t least = 0;
  std::int64_t most = 0;
  for (std::size_t i = 0; i < constraint.scope.size(); ++i) {
    const auto key_of = [&](int value) { return constraint.keys[i][value]; };
    const auto [low, high] = std::ranges::minmax(engine_.values(constraint.scope[i]), {}, key_of);
    least += key_of(low);
    most += key_of(high);
  }
  return least < constraint.least || most > constraint.most;
}

inline int Residual::root_of(int variable) {
  while (parents_[variable] != variable)
    variable = parents_[variable] = parents_[parents_[variable]];
  return variable;
}

void Residual::split(CountedPart part, PartSplit& result) {
  effort_.spend(100 + 15 * std::ssize(part.variables) + 15 * std::ssize(part.functions));
  for (const int variable : part.variables) {
    read_domain(variable);
    parents_[variable] = variable;
    tallies_[variable] = 0;
  }
  result.paid = 0;
  active_.clear();
  for (const int function : part.functions) {
    if (!is_active(function, result.paid)) continue;
    int root = -1;
    for (const int variable : scope_of(function)) {
      if (!is_free(variable)) continue;
      tallies_[variable] = 1;
      const int other = root_of(variable);
      if (root < 0) root = other;
      parents_[std::max(root, other)] = std::min(root, other);
      root = std::min(root, other);
    }
    ARBOPT_ASSERT(root >= 0);
    active_.emplace_back(function, root);
  }
  gather_parts(part, result);
  if (!counted_.is_hard())
    std::erase_if(result.parts, [&](CountedPart one) { return settle_alone(one, result); });
  std::ranges::sort(result.parts, {}, [](CountedPart one) {
    return std::pair(one.variables.size(), one.variables[0]);
  });
}

/// A tally of 0 marks a variable in no active function. Each other tally becomes one more than the
/// number of the variable's part. A root is the least variable of its tree.
void Residual::gather_parts(CountedPart part, PartSplit& result) {
  RunningProduct ways;
  ends_.clear();
  for (const int variable : part.variables) {
    if (tallies_[variable] == 0) {
      ways.multiply(live_weight(variable));
      continue;
    }
    const int root = root_of(variable);
    if (root == variable) ends_.emplace_back();
    tallies_[variable] = root == variable ? static_cast<int>(ends_.size()) : tallies_[root];
    ++ends_[tallies_[variable] - 1].first;
  }
  result.ways = ways.value();
  for (const auto& [function, variable] : active_) ++ends_[tallies_[variable] - 1].second;

  result.items.resize(part.variables.size() + active_.size());
  result.parts.clear();
  const std::span<const int> items = result.items;
  for (int start = 0; auto& [variables, functions] : ends_) {
    result.parts.push_back(
        {items.subspan(start, variables), items.subspan(start + variables, functions)});
    variables = std::exchange(start, start + variables);
    functions = std::exchange(start, start + functions);
  }
  for (const int variable : part.variables) {
    if (tallies_[variable] > 0) result.items[ends_[tallies_[variable] - 1].first++] = variable;
  }
  for (const auto& [function, variable] : active_)
    result.items[ends_[tallies_[variable] - 1].second++] = function;
}

/// A part of one variable needs no search: its cheapest values count.
bool Residual::settle_alone(CountedPart part, PartSplit& result) {
  if (part.variables.size() > 1 || part.functions.back() >= tables_) return false;
  const int variable = part.variables[0];
  effort_.spend(5 * Work{sizes_[variable]} * std::ssize(part.functions));
  Cost least = kInfinite;
  std::uint64_t ways = 0;
  for (const int value : engine_.values(variable)) {
    values_[variable] = value;
    Cost cost = 0;
    for (const int function : part.functions)
      cost = saturating_add(cost, network_.functions[function].at(values_, network_.sizes));
    if (cost < least) ways = 0;
    least = std::min(least, cost);
    if (cost == least) ways += counted_.weight(variable, value);
  }
  result.paid = saturating_add(result.paid, least);
  result.ways *= ways;
  return true;
}

// The domains say which functions lie wholly inside the part. Of the others, the key names the
// active ones, and what their fixed variables mean to them.
void Residual::write_key(CountedPart part, std::string& key) const {
  key.clear();
  append_number(key, part.variables.size());
  for (int last = 0; const int variable : part.variables) {
    const bool is_whole = sizes_[variable] == network_.sizes[variable];
    append_number(key,
                  2 * std::uint64_t(variable - std::exchange(last, variable)) + (is_whole ? 1 : 0));
    if (is_whole) continue;
    for (std::size_t word = mask_starts_[variable]; word < mask_starts_[variable + 1]; ++word)
      append_number(key, masks_[word]);
  }
  for (int last = 0; const int function : part.functions) {
    const std::span<const int> scope = scope_of(function);
    if (std::ranges::all_of(scope, [&](int variable) { return is_free(variable); })) continue;
    const NativeConstraint* constraint = constraint_of(function);
    // The symbols that are taken have left the domains.
    if (constraint != nullptr && constraint->kind == NativeConstraint::Kind::all_different)
      continue;
    append_number(key, function - std::exchange(last, function));
    if (members_[function].is_clause) continue;
    std::uint64_t sum = 0;
    for (std::size_t i = 0; i < scope.size(); ++i) {
      if (is_free(scope[i])) continue;
      if (constraint == nullptr) append_number(key, values_[scope[i]]);
      if (constraint != nullptr) sum += constraint->keys[i][values_[scope[i]]];
    }
    if (constraint != nullptr) append_number(key, sum);
  }
}

int Residual::busiest_variable(CountedPart part) {
  for (const int variable : part.variables) tallies_[variable] = 0;
  for (const int function : part.functions) {
    for (const int variable : scope_of(function)) tallies_[variable] += is_free(variable) ? 1 : 0;
  }
  return std::ranges::max(part.variables, [&](int a, int b) {
    return std::int64_t{tallies_[a]} * sizes_[b] < std::int64_t{tallies_[b]} * sizes_[a];
  });
}

Cost Residual::cost_of(CountedPart part) {
  effort_.spend(10 * std::ssize(part.functions));
  for (const int variable : part.variables) values_[variable] = engine_.values(variable)[0];
  Cost cost = 0;
  for (const int function : part.functions) {
    if (function >= tables_) break;
    cost = saturating_add(cost, network_.functions[function].at(values_, network_.sizes));
  }
  return cost;
}

}  // namespace arbopt
