#include "counting/lone_constraint.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <vector>

#include "model/constraint.hpp"
#include "util/assertion.hpp"

namespace arbopt {
namespace {

/// The keys of each free variable's live values, ascending. No domain of a constraint is cut.
using KeyRows = std::vector<std::vector<std::int64_t>>;

/// All assignments but the one that falsifies it.
Natural count_clause(CountedPart part, const Residual& residual, const CountedNetwork& counted,
                     Effort& effort) {
  const std::span<const int> tuple = residual.clause_of(part.functions[0]);
  const std::vector<int>& scope = counted.network.functions[part.functions[0]].scope;
  RunningProduct all;
  RunningProduct falsifying;
  for (std::size_t i = 0; i < scope.size(); ++i) {
    if (!std::ranges::binary_search(part.variables, scope[i])) continue;
    all.multiply(residual.live_weight(scope[i]));
    falsifying.multiply(counted.weight(scope[i], tuple[i]));
    effort.spend_or_throw(30 + all.step_work());
  }
  return all.value() - falsifying.value();
}

/// The sum of each assignment, ascending.
std::vector<std::int64_t> all_sums(std::span<const std::vector<std::int64_t>> rows,
                                   Effort& effort) {
  std::vector<std::int64_t> sums{0};
  for (const auto& row : rows) {
    std::vector<std::int64_t> longer;
    longer.reserve(sums.size() * row.size());
    for (const std::int64_t key : row) {
      for (const std::int64_t sum : sums) longer.push_back(sum + key);
      std::ranges::inplace_merge(longer, longer.end() - std::ssize(sums));
      effort.spend_or_throw(5 * std::ssize(longer));
    }
    sums = std::move(longer);
  }
  return sums;
}

/// For few variables with large keys: the sums of two halves meet (Horowitz and Sahni).
std::optional<Natural> count_by_halves(const KeyRows& rows, Amount least, Amount most, double bits,
                                       std::size_t room, Effort& effort) {
  constexpr double kMostHalfBits = 24;  // a longer merge would delay a stop
  std::size_t half = 0;
  double first_bits = 0;
  while (half + 1 < rows.size() && first_bits + std::log2(rows[half].size()) / 2 <= bits / 2)
    first_bits += std::log2(rows[half++].size());
  const double larger = std::max(first_bits, bits - first_bits);
  if (larger > kMostHalfBits ||
      3 * sizeof(std::int64_t) * std::exp2(larger) > static_cast<double>(room))
    return {};
  const std::vector<std::int64_t> first = all_sums(std::span(rows).first(half), effort);
  const std::vector<std::int64_t> second = all_sums(std::span(rows).subspan(half), effort);
  std::uint64_t pairs = 0;
  std::size_t begin = second.size();
  std::size_t end = second.size();
  for (const std::int64_t sum : first) {
    while (begin > 0 && sum + second[begin - 1] >= least) --begin;
    while (end > 0 && sum + second[end - 1] > most) --end;
    pairs += end - std::min(begin, end);
    effort.spend_or_throw(10);
  }
  return pairs;
}

/// The ways to reach each sum up to `most`, one variable after another.
std::optional<Natural> count_sums(KeyRows rows, Amount least, Amount most, std::size_t room,
                                  Effort& effort) {
  Amount widest = 0;
  std::int64_t unit = 0;
  double bits = 0;
  for (auto& row : rows) {
    const std::int64_t lowest = row[0];
    least -= lowest;
    most -= lowest;
    for (std::int64_t& key : row) unit = std::gcd(unit, key -= lowest);
    widest += row.back();
    bits += std::log2(row.size());
  }
  if (widest - least < most) {  // the table is shorter from the other end
    least = widest - std::exchange(most, widest - least);
    for (auto& row : rows) {
      std::ranges::reverse(row);
      for (const std::int64_t highest = row[0]; std::int64_t & key : row) key = highest - key;
    }
  }
  ARBOPT_ASSERT(unit > 0 && most >= 0);
  const auto last = static_cast<std::int64_t>(std::min(most, widest) / unit);
  const auto length = static_cast<double>(last + 1);
  if (length > std::exp2(bits / 2)) {
    if (auto pairs = count_by_halves(rows, least, most, bits, room, effort)) return pairs;
  }
  if (length * (sizeof(Natural) + bits / 4) > static_cast<double>(room)) return {};

  std::vector<Natural> ways(1, 1);
  for (const auto& row : rows) {
    ways.resize(std::min(last, std::ssize(ways) - 1 + row.back() / unit) + 1);
    std::vector<std::int64_t> steps;
    for (const std::int64_t key : row) {
      if (key > 0) steps.push_back(key / unit);
    }
    const std::size_t zeros = row.size() - steps.size();
    for (auto sum = std::ssize(ways) - 1; sum >= 0; --sum) {
      if (zeros > 1) ways[sum] *= zeros;
      for (std::size_t i = 0; i < steps.size() && steps[i] <= sum; ++i)
        ways[sum] += ways[sum - steps[i]];
      effort.spend_or_throw(std::ssize(row) * (4 + std::ssize(limbs_of(ways[sum]))));
    }
  }
  Natural total = 0;
  for (std::int64_t sum = 0; sum < std::ssize(ways); ++sum) {
    if (Amount{sum} * unit >= least) total += ways[sum];
  }
  return total;
}

/// If each row includes the shorter ones, a variable loses one symbol to each before it.
std::optional<Natural> count_nested_symbols(KeyRows& rows, Effort& effort) {
  std::ranges::sort(rows, {}, [](const auto& row) { return row.size(); });
  Natural ways = 1;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    effort.spend_or_throw(30 + 3 * std::ssize(rows[i]));
    const bool is_plain = rows[i][0] >= 0 && std::ranges::adjacent_find(rows[i]) == rows[i].end();
    if (!is_plain || (i > 0 && !std::ranges::includes(rows[i], rows[i - 1]))) return {};
    ways *= rows[i].size() - std::min(i, rows[i].size());
  }
  return ways;
}

/// The ways to give each set of symbols to the first so many variables.
std::optional<Natural> count_symbol_sets(const KeyRows& rows, std::size_t room, Effort& effort) {
  using Ways = unsigned __int128;
  constexpr std::size_t kMostSymbols = 28;  // whose factorial fits Ways
  std::vector<std::int64_t> symbols;
  double assignments = 1;
  for (const auto& row : rows) {
    if (row[0] < 0 || std::ranges::adjacent_find(row) != row.end()) return {};
    for (const std::int64_t symbol : row) {
      if (std::ranges::count(symbols, symbol) == 0) symbols.push_back(symbol);
      if (symbols.size() > kMostSymbols) return {};
    }
    assignments *= static_cast<double>(row.size());
  }
  const std::size_t sets = std::size_t{1} << symbols.size();
  constexpr double kSetsPerNode = 100;
  if (sets * sizeof(Ways) > room || static_cast<double>(sets) > kSetsPerNode * assignments)
    return {};
  std::vector<std::size_t> masks(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const std::int64_t symbol : rows[i])
      masks[i] |= std::size_t{1} << (std::ranges::find(symbols, symbol) - symbols.begin());
  }
  const auto ways = std::make_unique_for_overwrite<Ways[]>(sets);
  ways[0] = 1;
  Ways total = 0;
  for (std::size_t set = 1; set < sets; ++set) {
    const std::size_t size = std::popcount(set);
    effort.spend_or_throw(size > rows.size() ? 2 : 20);
    if (size > rows.size()) continue;
    Ways sum = 0;
    for (std::size_t rest = set & masks[size - 1]; rest != 0; rest &= rest - 1)
      sum += ways[set ^ (rest & -rest)];
    ways[set] = sum;
    if (size == rows.size()) total += sum;
  }
  return Natural(total);
}

}  // namespace

std::optional<Natural> count_lone_constraint(CountedPart part, const Residual& residual,
                                             const CountedNetwork& counted, const Engine& engine,
                                             std::size_t room, Effort& effort) {
  if (!residual.clause_of(part.functions[0]).empty())
    return count_clause(part, residual, counted, effort);
  const NativeConstraint* constraint = residual.constraint_of(part.functions[0]);
  if (constraint == nullptr) return {};
  KeyRows rows;
  Amount fixed_sum = 0;
  for (std::size_t i = 0; i < constraint->scope.size(); ++i) {
    const std::span<const int> values = engine.values(constraint->scope[i]);
    effort.spend_or_throw(20 * std::ssize(values));
    if (values.size() == 1) {
      fixed_sum += constraint->keys[i][values[0]];
      continue;
    }
    auto& row = rows.emplace_back();
    for (const int value : values) row.push_back(constraint->keys[i][value]);
    std::ranges::sort(row);
  }
  if (constraint->kind == NativeConstraint::Kind::linear) {
    return count_sums(std::move(rows), constraint->least - fixed_sum, constraint->most - fixed_sum,
                      room, effort);
  }
  if (std::optional<Natural> ways = count_nested_symbols(rows, effort)) return ways;
  return count_symbol_sets(rows, room, effort);
}

}  // namespace arbopt
