#include "methods/cycles/spin_graph.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "util/lists.hpp"

namespace arbopt::cycles {

SpinGraph::SpinGraph(int spins, Cost constant, std::vector<Edge> edges)
    : constant_(constant), edges_(std::move(edges)), starts_(spins + 1), arcs_(2 * edges_.size()) {
  for (const Edge& edge : edges_) {
    ++starts_[edge.first];
    ++starts_[edge.second];
  }
  hub_ = static_cast<int>(std::ranges::max_element(starts_) - starts_.begin());
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (int edge = edge_count() - 1; edge >= 0; --edge) {
    const auto& [first, second, weight] = edges_[edge];
    arcs_[--starts_[first]] = {second, edge};
    arcs_[--starts_[second]] = {first, edge};
  }
}

Cost SpinGraph::cost_of(const Spins& values) const {
  Cost total = constant_;
  for (const auto& [first, second, weight] : edges_)
    total += weight * (values[first] ^ values[second]);
  return total;
}

Cost SpinGraph::trivial_bound() const {
  Cost total = constant_;
  for (const Edge& edge : edges_) total += std::min<Cost>(edge.weight, 0);
  return total;
}

double SpinGraph::typical_weight() const {
  std::vector<Cost> weights;
  for (const Edge& edge : edges_) {
    if (edge.weight != 0) weights.push_back(std::abs(edge.weight));
  }
  if (weights.empty()) return 1;
  const auto middle = weights.begin() + std::ssize(weights) / 2;
  std::ranges::nth_element(weights, middle);
  return static_cast<double>(*middle);
}

std::size_t SpinGraph::bytes() const {
  return edges_.capacity() * sizeof(Edge) + arcs_.size() * sizeof(Arc) +
         starts_.size() * sizeof(int);
}

Ties::Ties(int spins) : parents_(spins), sizes_(spins, 1), class_count_(spins) {
  for (int spin = 0; spin < spins; ++spin) parents_[spin] = literal_of(spin, 0);
}

void Ties::tie(int spin, int other, int differ) {
  Literal lesser = leader_of(spin);
  Literal greater = leader_of(other);
  if (index_of(lesser) == index_of(greater)) return;
  if (sizes_[index_of(lesser)] > sizes_[index_of(greater)]) std::swap(lesser, greater);
  parents_[index_of(lesser)] = greater ^ sign_of(lesser) ^ differ;
  sizes_[index_of(greater)] += sizes_[index_of(lesser)];
  --class_count_;
}

Literal Ties::leader_of(int spin) {
  Literal leader = parents_[spin];
  while (index_of(parents_[index_of(leader)]) != index_of(leader))
    leader = parents_[index_of(leader)] ^ sign_of(leader);
  return parents_[spin] = leader;
}

Contraction contract(const SpinGraph& graph, Ties& ties) {
  std::vector<Literal> spin_images(graph.spin_count());
  int classes = 0;
  for (int spin = 0; spin < graph.spin_count(); ++spin) {
    if (index_of(ties.leader_of(spin)) == spin) spin_images[spin] = literal_of(classes++, 0);
  }
  std::vector<std::pair<int, int>> memberships;
  for (int spin = 0; spin < graph.spin_count(); ++spin) {
    const Literal leader = ties.leader_of(spin);
    spin_images[spin] = spin_images[index_of(leader)] ^ sign_of(leader);
    memberships.emplace_back(index_of(spin_images[spin]), spin);
  }
  const Lists members(classes, memberships);

  Cost constant = graph.constant();
  std::vector<SpinGraph::Edge> edges;
  edges.reserve(graph.edge_count());
  std::vector<Literal> edge_images(graph.edge_count());
  std::vector<int> last_edge_to(classes, -1);
  for (int first = 0; first < classes; ++first) {
    const int earlier_edges = static_cast<int>(edges.size());
    for (const int spin : members[first]) {
      for (const auto& [to, edge] : graph.arcs(spin)) {
        const int second = index_of(spin_images[to]);
        if (std::pair(second, to) < std::pair(first, spin)) continue;
        const int negated = sign_of(spin_images[spin] ^ spin_images[to]);
        constant += negated * graph.weight(edge);
        edge_images[edge] = Contraction::kZero ^ negated;
        if (second == first) continue;
        if (last_edge_to[second] < earlier_edges) {
          last_edge_to[second] = static_cast<int>(edges.size());
          edges.push_back({first, second, 0});
        }
        edges[last_edge_to[second]].weight += (1 - 2 * negated) * graph.weight(edge);
        edge_images[edge] = literal_of(last_edge_to[second], negated);
      }
    }
  }
  return {{classes, constant, std::move(edges)}, std::move(spin_images), std::move(edge_images)};
}

}  // namespace arbopt::cycles
