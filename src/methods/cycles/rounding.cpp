#include "methods/cycles/rounding.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "util/lists.hpp"
#include "util/queues.hpp"

namespace arbopt::cycles {
namespace {

/// What the arc's edge costs more once one of its ends has changed.
Cost rise_of(const SpinGraph& graph, const Spins& values, int spin, const SpinGraph::Arc& arc) {
  return (1 - 2 * (values[spin] ^ values[arc.to])) * graph.weight(arc.edge);
}

/// For each spin, what changing it would add to the cost.
std::vector<Cost> rises_of(const SpinGraph& graph, const Spins& values, Effort& effort) {
  effort.spend_or_throw(Work{5} * graph.edge_count());
  std::vector<Cost> rises(graph.spin_count());
  for (int spin = 0; spin < graph.spin_count(); ++spin) {
    for (const auto& arc : graph.arcs(spin)) rises[spin] += rise_of(graph, values, spin, arc);
  }
  return rises;
}

Work change_spin(const SpinGraph& graph, int spin, Spins& values, std::vector<Cost>& rises) {
  values[spin] ^= 1;
  rises[spin] = -rises[spin];
  for (const auto& arc : graph.arcs(spin)) rises[arc.to] += 2 * rise_of(graph, values, spin, arc);
  return 15 + Work{3} * graph.degree(spin);
}

}  // namespace

Spins round_along_tree(const SpinGraph& graph, const Relaxation& relaxation, Effort& effort) {
  constexpr int kGrades = 256;  // of doubt; cheaper than sorting
  effort.spend_or_throw(Work{25} * graph.edge_count());
  std::vector<std::pair<int, int>> graded(graph.edge_count());
  for (int edge = 0; edge < graph.edge_count(); ++edge) {
    const double doubt = 1 / (1 + std::abs(relaxation.leaning(edge) - 0.5));
    graded[edge] = {doubt > 0 ? static_cast<int>(doubt * (kGrades - 1)) : 0, edge};
  }
  const Lists by_doubt(kGrades, graded);
  Ties ties(graph.spin_count());
  for (int grade = 0; grade < kGrades && ties.class_count() > 1; ++grade) {
    for (const int edge : by_doubt[grade]) {
      const auto& [first, second, weight] = graph.edges()[edge];
      ties.tie(first, second, relaxation.leaning(edge) > 0.5 ? 1 : 0);
    }
  }
  Spins values(graph.spin_count());
  for (int spin = 0; spin < graph.spin_count(); ++spin)
    values[spin] = sign_of(ties.leader_of(spin));
  return values;
}

void descend(const SpinGraph& graph, Spins& values, Effort& effort) {
  std::vector<Cost> rises = rises_of(graph, values, effort);
  FifoQueue gaining(graph.spin_count());
  for (int spin = 0; spin < graph.spin_count(); ++spin) {
    if (rises[spin] < 0) gaining.push(spin);
  }
  while (!gaining.empty()) {
    const int spin = gaining.pop();
    if (rises[spin] >= 0) continue;
    effort.spend_or_throw(change_spin(graph, spin, values, rises));
    for (const auto& arc : graph.arcs(spin)) {
      if (rises[arc.to] < 0) gaining.push(arc.to);
    }
  }
}

void anneal(const SpinGraph& graph, Spins& values, int sweeps, Rng& rng, Effort& effort) {
  effort.spend_or_throw(3000 + Work{10} * graph.edge_count());
  std::array<double, 256> allowances{};  // exponentially distributed
  for (std::size_t rank = 0; rank < allowances.size(); ++rank)
    allowances[rank] = -std::log((static_cast<double>(rank) + 0.5) / allowances.size());
  // The field on a spin grows with the root of its degree.
  const double mean_degree = 2.0 * graph.edge_count() / graph.spin_count();
  const double hottest = 0.25 * graph.typical_weight() * std::sqrt(mean_degree);
  std::vector<Cost> rises = rises_of(graph, values, effort);
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const double temperature = hottest * (1 - 0.8 * sweep / sweeps);
    Work work = Work{3} * graph.spin_count();
    for (int spin = 0; spin < graph.spin_count(); ++spin) {
      if (static_cast<double>(rises[spin]) < temperature * rng.pick(allowances))
        work += change_spin(graph, spin, values, rises);
    }
    effort.spend_or_throw(work);
  }
}

// A cluster is connected by edges on which the two agree, so those on which they differ are its
// border. The clusters on one side of that do not touch, and changing them all gives `other`.
void take_better_clusters(const SpinGraph& graph, Spins& values, const Spins& other,
                          Effort& effort) {
  effort.spend_or_throw(Work{12} * graph.edge_count());
  Spins differs(graph.spin_count());
  for (int spin = 0; spin < graph.spin_count(); ++spin) differs[spin] = values[spin] ^ other[spin];
  std::vector<bool> is_seen(graph.spin_count());
  std::vector<int> cluster;
  for (const int side : {differs[graph.hub()] ^ 1, differs[graph.hub()]}) {
    for (int start = 0; start < graph.spin_count(); ++start) {
      if (is_seen[start] || differs[start] != side) continue;
      is_seen[start] = true;
      cluster.assign(1, start);
      Cost rise = 0;
      for (std::size_t head = 0; head < cluster.size(); ++head) {
        for (const auto& arc : graph.arcs(cluster[head])) {
          if (differs[arc.to] != side) {
            rise += rise_of(graph, values, cluster[head], arc);
          } else if (!is_seen[arc.to]) {
            is_seen[arc.to] = true;
            cluster.push_back(arc.to);
          }
        }
      }
      if (rise > 0) continue;
      for (const int spin : cluster) values[spin] ^= 1;
    }
  }
}

}  // namespace arbopt::cycles
