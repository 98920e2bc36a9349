#include "model/constraint.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace arbopt {
namespace {

/// Too large for a Cost, yet not forbidden, even when many are added up.
constexpr Amount kTooLarge = Amount{1} << 64;

Amount grown(Cost unit, Growth growth, Amount gap) {
  if (unit == kForbidden) return kNever;
  const Amount factor = growth == Growth::flat        ? 1
                        : growth == Growth::linear    ? gap
                        : growth == Growth::quadratic ? gap * gap
                                                      : gap * (gap + 1) / 2;
  return std::min(std::min(factor, kTooLarge) * unit, kTooLarge);
}

Amount penalty_of(const std::vector<Tally>& tallies, std::span<const int> values) {
  const auto holds = [&](Literal literal) { return values[literal.position] == literal.value; };
  Amount total = 0;
  for (const Tally& tally : tallies) {
    std::int64_t sum = 0;
    for (const auto& [literal, weight] : tally.terms) sum += holds(literal) ? weight : 0;
    for (const auto& [literals, weight] : tally.products) {
      sum += std::ranges::all_of(literals, holds) ? weight : 0;
    }
    total = plus(total, tally.tariff.of(sum));
  }
  return total;
}

Amount penalty_of(const Tallies& rule, std::span<const int> values) {
  return std::max(penalty_of(rule.tallies, values), penalty_of(rule.rivals, values));
}

Amount penalty_of(const AllDifferent& rule, std::span<const int> values) {
  std::vector<int> taken(values.size());
  for (std::size_t i = 0; i < values.size(); ++i) taken[i] = rule.symbols[i][values[i]];
  std::ranges::sort(taken);
  Amount total = 0;
  for (auto run = std::ranges::lower_bound(taken, 0); run != taken.end();) {
    const auto end = std::upper_bound(run, taken.end(), *run);
    total = plus(total, rule.tariff().of(end - run));
    run = end;
  }
  return total;
}

Amount penalty_of(const Regular& rule, std::span<const int> values) {
  std::vector<Amount> reached = rule.starts;
  for (const int value : values) reached = rule.step(reached, value);
  return rule.finish(reached);
}

Amount penalty_of(const Formula& rule, std::span<const int> values) { return rule(values); }

}  // namespace

Amount Tariff::of(std::int64_t sum) const {
  Amount penalty = least <= sum && sum <= most ? amount_of(inside) : 0;
  if (sum < least) penalty = grown(below, growth, Amount{least} - sum);
  if (sum > most) penalty = std::max(penalty, grown(above, growth, Amount{sum} - most));
  return penalty >= ceiling ? kNever : penalty;
}

Tariff tariff_for(Relation relation, std::int64_t total, Cost penalty) {
  Tariff tariff{.below = penalty, .above = penalty};
  total = std::clamp(total, -kLargestSum, kLargestSum);
  if (relation != Relation::at_most) tariff.least = total;
  if (relation != Relation::at_least) tariff.most = total;
  return tariff;
}

std::vector<Amount> Regular::step(std::span<const Amount> reached, int value) const {
  std::vector<Amount> next(reached.size(), kNever);
  for (const Transition& move : transitions) {
    if (move.value != value && move.value != kAnyValue) continue;
    next[move.to] = std::min(next[move.to], plus(reached[move.from], move.weight));
  }
  return next;
}

Amount Regular::finish(std::span<const Amount> reached) const {
  Amount lightest = kNever;
  for (std::size_t state = 0; state < ends.size(); ++state) {
    lightest = std::min(lightest, plus(reached[state], ends[state]));
  }
  return lightest;
}

Cost Constraint::penalty(std::span<const int> values) const {
  const Amount total = std::visit([&](const auto& any) { return penalty_of(any, values); }, rule);
  if (total >= ceiling) return kForbidden;
  if (total >= kForbidden || total <= -kForbidden) {
    throw Error(fmt::format("cost overflow: a cost of {} passes 2^63", kind));
  }
  return static_cast<Cost>(total);
}

void count_value(Tally& tally, std::span<const int> sizes, int value, int first, int last,
                 std::int64_t weight) {
  for (int position = first; position < last; ++position) {
    if (value < sizes[position]) tally.terms.push_back({{position, value}, weight});
  }
}

Tally among(std::span<const int> sizes, std::vector<int> values, const Tariff& tariff) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  Tally tally{.tariff = tariff};
  for (const int value : values) count_value(tally, sizes, value, 0, std::ssize(sizes));
  return tally;
}

Tally sum_of_values(std::span<const int> sizes, const Tariff& tariff) {
  Tally tally{.tariff = tariff};
  for (int position = 0; position < sizes.size(); ++position) {
    for (int value = 1; value < sizes[position]; ++value) {
      tally.terms.push_back({{position, value}, value});
    }
  }
  return tally;
}

AllDifferent different_indices(std::span<const int> sizes) {
  AllDifferent rule;
  for (const int size : sizes) {
    std::vector<int>& symbols = rule.symbols.emplace_back(size);
    std::iota(symbols.begin(), symbols.end(), 0);
  }
  return rule;
}

std::vector<Tally> tallies_of(const AllDifferent& rule) {
  std::vector<Tally> tallies;
  for (int position = 0; position < rule.symbols.size(); ++position) {
    for (int value = 0; value < rule.symbols[position].size(); ++value) {
      const int symbol = rule.symbols[position][value];
      if (symbol < 0) continue;
      if (symbol >= tallies.size()) tallies.resize(symbol + 1, {.tariff = rule.tariff()});
      tallies[symbol].terms.push_back({{position, value}});
    }
  }
  std::erase_if(tallies, [](const Tally& tally) { return tally.terms.size() < 2; });
  return tallies;
}

}  // namespace arbopt
