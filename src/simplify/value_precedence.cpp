#include "simplify/value_precedence.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "network/incidence.hpp"
#include "network/planted.hpp"

namespace arbopt {
namespace {

/// Up to `count` variables of this size that a search would take first: each has most links to
/// those before it, and then most links in all.
std::vector<int> central_variables(const Network& network, const Incidence& incidence, int size,
                                   std::size_t count) {
  std::vector<std::pair<int, std::size_t>> scores(network.sizes.size());
  std::vector<int> left;
  for (int variable = 0; variable < network.variable_count(); ++variable) {
    scores[variable].second = incidence.of(variable).size();
    if (network.sizes[variable] == size) left.push_back(variable);
  }
  for (const NativeConstraint& constraint : network.constraints) {
    // The heavy items of a packing leave the fewest ways to go on.
    for (std::size_t place = 0; place < constraint.scope.size(); ++place) {
      const auto [least, most] = std::ranges::minmax(constraint.keys[place]);
      scores[constraint.scope[place]].second +=
          static_cast<std::size_t>(std::min<__int128>(__int128{most} - least, 1 << 30));
    }
  }
  std::vector<int> chosen;
  while (chosen.size() < count && !left.empty()) {
    const auto best = std::ranges::max_element(left, {}, [&](int other) { return scores[other]; });
    chosen.push_back(*best);
    left.erase(best);
    for (const int index : incidence.of(chosen.back())) {
      for (const int neighbour : network.functions[index].scope) ++scores[neighbour].first;
    }
  }
  return chosen;
}

/// By value: its place in the class, or -1.
std::vector<int> ranks_in(const InterchangeableValues& group) {
  std::vector<int> ranks(group.domain_size, -1);
  for (int rank = 0; rank < group.values.size(); ++rank) ranks[group.values[rank]] = rank;
  return ranks;
}

CostTable precedence_table(std::span<const int> scope, std::span<const int> sizes,
                           std::span<const int> ranks) {
  CostTable table;
  Assignment tuple(sizes.size());
  do {
    int seen = 0;
    const bool is_in_order = std::ranges::all_of(scope, [&](int variable) {
      const int rank = ranks[tuple[variable]];
      seen += rank == seen ? 1 : 0;
      return rank < seen;
    });
    table.entries.push_back(is_in_order ? 0 : kInfinite);
  } while (next_tuple(tuple, scope, sizes));
  return table;
}

void put_in_order(Assignment& solution, std::span<const int> sizes, std::span<const int> sequence,
                  const InterchangeableValues& group) {
  const std::vector<int> ranks = ranks_in(group);
  int seen = 0;
  for (const int leader : sequence) {
    if (ranks[solution[leader]] < seen) continue;
    const int early = solution[leader];
    const int due = group.values[seen++];
    for (int variable = 0; variable < solution.size(); ++variable) {
      int& value = solution[variable];
      if (sizes[variable] == group.domain_size && (value == early || value == due))
        value = early + due - value;
    }
  }
}

}  // namespace

void add_value_precedence(Network& network, std::span<const InterchangeableValues> classes,
                          std::size_t most_cells) {
  const std::optional<Cost> cost = planted_cost(network);
  const Incidence incidence(network);
  for (const InterchangeableValues& group : classes) {
    std::size_t in_table = 0;
    for (std::size_t cells = group.domain_size; cells <= most_cells; cells *= group.domain_size)
      ++in_table;
    // With two values the first variable settles it all.
    if (group.domain_size == 2) in_table = 0;
    std::vector<int> sequence = central_variables(network, incidence, group.domain_size,
                                                  std::max(group.values.size() - 1, in_table));
    if (cost) put_in_order(network.planted, network.sizes, sequence, group);

    for (std::size_t place = 0; place < std::min(sequence.size(), group.values.size() - 1);
         ++place) {
      std::vector<Cost> costs(group.domain_size);
      for (const int value : std::span(group.values).subspan(place + 1)) costs[value] = kInfinite;
      network.add({sequence[place]}, {std::move(costs)});
    }
    sequence.resize(std::min(sequence.size(), in_table));
    if (sequence.size() < 2) continue;
    CostTable table = precedence_table(sequence, network.sizes, ranks_in(group));
    network.add(std::move(sequence), std::move(table));
  }
  check_no_dearer(network, cost, "value precedence");
}

}  // namespace arbopt
