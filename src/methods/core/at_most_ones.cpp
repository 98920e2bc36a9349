#include "methods/core/at_most_ones.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <tuple>
#include <utility>

namespace arbopt {
namespace {

int slot_of(Literal literal) { return 2 * std::abs(literal) + (literal < 0 ? 1 : 0); }

/// For each soft, the others that must be true if it is false.
Lists find_rivals(const std::vector<Soft>& softs, const Cnf& cnf) {
  const int slots = 2 * static_cast<int>(cnf.size().variables + 1);
  std::vector<std::pair<int, int>> pairs;
  cnf.for_each_clause([&](std::span<const Literal> clause) {
    if (clause.size() != 2) return;
    pairs.emplace_back(slot_of(-clause[0]), slot_of(clause[1]));
    pairs.emplace_back(slot_of(-clause[1]), slot_of(clause[0]));
  });
  cnf.effort().spend_or_throw(2 * static_cast<Work>(cnf.size().literals) + 10 * std::ssize(pairs));
  const Lists implied(slots, pairs);
  std::vector<int> soft_at(slots, -1);
  for (int soft = 0; soft < softs.size(); ++soft) soft_at[slot_of(softs[soft].literal)] = soft;

  // All searches together may take a few dozen passes over the implications.
  const std::size_t steps_for_each = 200 + 20 * pairs.size() / softs.size();
  const std::size_t most_pairs = 1'000'000 + 2 * pairs.size();
  pairs.clear();
  std::vector<int> seen_by(slots, -1);
  std::vector<int> queue;
  for (int soft = 0; soft < softs.size() && pairs.size() < most_pairs; ++soft) {
    queue = {slot_of(-softs[soft].literal)};
    std::size_t steps = 0;
    for (std::size_t next = 0; next < queue.size() && steps < steps_for_each; ++next) {
      for (const int slot : implied[queue[next]]) {
        if (++steps > steps_for_each) break;
        if (std::exchange(seen_by[slot], soft) == soft) continue;
        queue.push_back(slot);
        if (soft_at[slot] < 0 || soft_at[slot] == soft) continue;
        pairs.emplace_back(soft, soft_at[slot]);
        pairs.emplace_back(soft_at[slot], soft);
      }
    }
    cnf.effort().spend_or_throw(20 + 8 * static_cast<Work>(steps));
  }
  return {static_cast<int>(softs.size()), pairs};
}

}  // namespace

Cost pay_for_at_most_ones(std::vector<Soft>& softs, Cnf& cnf) {
  if (softs.size() < 2) return 0;
  const Lists rivals = find_rivals(softs, cnf);
  // Heavy softs go together, so that weights split little; among equals, those with the fewest
  // rivals have the least choice.
  const auto goes_before = [&](int a, int b) {
    return std::tuple(-softs[a].weight, rivals[a].size(), a) <
           std::tuple(-softs[b].weight, rivals[b].size(), b);
  };
  std::vector<int> order(softs.size());
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](int soft) { return rivals[soft].empty(); });
  std::ranges::sort(order, goes_before);

  constexpr int kMostGroupsOfOne = 16;  // each looks at all its rivals again
  Cost paid = 0;
  std::vector<std::size_t> marks(softs.size());
  std::size_t mark = 0;
  std::vector<int> candidates;
  std::vector<int> group;
  std::vector<Literal> clause;
  for (const int first : order) {
    for (int round = 0; round < kMostGroupsOfOne && softs[first].weight > 0; ++round) {
      group = {first};
      candidates.assign(rivals[first].begin(), rivals[first].end());
      std::erase_if(candidates, [&](int soft) { return softs[soft].weight == 0; });
      cnf.effort().spend_or_throw(40 * std::ssize(candidates));
      std::ranges::sort(candidates, goes_before);
      while (!candidates.empty()) {
        const int member = group.emplace_back(candidates.front());
        cnf.effort().spend_or_throw(3 * std::ssize(candidates) + 2 * std::ssize(rivals[member]));
        ++mark;
        for (const int rival : rivals[member]) marks[rival] = mark;
        std::erase_if(candidates, [&](int soft) { return marks[soft] != mark; });
      }
      if (group.size() < 2) break;

      Cost weight = kInfinite;
      for (const int member : group) weight = std::min(weight, softs[member].weight);
      clause = {cnf.new_variable()};
      for (const int member : group) {
        softs[member].weight -= weight;
        clause.push_back(-softs[member].literal);
        if (member != first) paid = saturating_add(paid, weight);
      }
      cnf.add(clause);
      softs.push_back({clause.front(), weight});
    }
  }
  return paid;
}

}  // namespace arbopt
