#include "methods/cycles/reduction.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "methods/cycles/persistency.hpp"
#include "util/assertion.hpp"

namespace arbopt::cycles {

Reduction::Reduction(const SpinForm& form, Effort& effort)
    : spin_count_(form.spins), names_(form.spins) {
  std::iota(names_.begin(), names_.end(), 0);
  SpinGraph graph(form.spins, form.doubled_constant, form.edges);
  shrink_locally(graph, effort);
  if (Ties ties = roof_dual_ties(graph, effort); !ties.empty()) {
    remove_tied(graph, std::move(ties));
    shrink_locally(graph, effort);
  }
  constant_ = graph.constant();
  split(graph);
}

void Reduction::shrink_locally(SpinGraph& graph, Effort& effort) {
  // A pass takes linear time, so the passes end once they remove less than one spin in so many.
  constexpr int kWorthAPass = 500;
  for (int before = 0; before == 0 || before - graph.spin_count() > before / kWorthAPass;) {
    before = graph.spin_count();
    effort.spend_or_throw(Work{80} * (graph.spin_count() + graph.edge_count()));
    remove_tied(graph, dominant_edges(graph));
    remove_stars(graph);
  }
}

// With the centre at its best, a star's cost depends only on which of its tips differs from the
// other two, if any. A constant and a triangle can give those four costs.
void Reduction::remove_stars(SpinGraph& graph) {
  std::vector<SpinGraph::Edge> edges = graph.edges();
  Cost constant = graph.constant();
  Ties ties(graph.spin_count());
  std::vector<bool> is_tip(graph.spin_count());
  for (int spin = 0; spin < graph.spin_count(); ++spin) {
    if (graph.degree(spin) != 3 || is_tip[spin]) continue;
    const auto arcs = graph.arcs(spin);
    Removal& star = removals_.emplace_back(Removal{.spin = names_[spin]});
    for (int tip = 0; tip < 3; ++tip) {
      star.neighbours[tip] = names_[arcs[tip].to];
      star.weights[tip] = graph.weight(arcs[tip].edge);
      is_tip[arcs[tip].to] = true;
    }
    const Cost total = star.weights[0] + star.weights[1] + star.weights[2];
    const Cost if_equal = std::min<Cost>(total, 0);
    const auto if_apart = [&](int tip) {
      return std::min(star.weights[tip % 3], total - star.weights[tip % 3]) - if_equal;
    };
    constant += if_equal;
    for (int tip = 0; tip < 3; ++tip) {
      const Cost twice = if_apart(tip) + if_apart(tip + 1) - if_apart(tip + 2);
      ARBOPT_ASSERT(twice % 2 == 0);  // since doubled costs are even
      edges[arcs[tip].edge] = {arcs[tip].to, arcs[(tip + 1) % 3].to, twice / 2};
    }
    ties.tie(spin, arcs[0].to, 0);  // only to be rid of it: `lift` takes the star last
  }
  if (ties.empty()) return;
  graph = SpinGraph(graph.spin_count(), constant, std::move(edges));
  remove_tied(graph, std::move(ties));
}

void Reduction::remove_tied(SpinGraph& graph, Ties ties) {
  if (ties.empty()) return;
  const Contraction contraction = contract(graph, ties);
  std::vector<int> names(ties.class_count());
  for (int spin = 0; spin < graph.spin_count(); ++spin) {
    const Literal leader = ties.leader_of(spin);
    if (index_of(leader) == spin) {
      names[index_of(contraction.spin_images[spin])] = names_[spin];
    } else {
      removals_.push_back({names_[spin], {names_[index_of(leader)]}, {1 - 2 * sign_of(leader)}});
    }
  }
  names_ = std::move(names);
  std::vector<SpinGraph::Edge> edges = contraction.graph.edges();
  std::erase_if(edges, [](const SpinGraph::Edge& edge) { return edge.weight == 0; });
  graph = SpinGraph(ties.class_count(), contraction.graph.constant(), std::move(edges));
}

// Spins are numbered breadth first, so that neighbours lie close in memory.
void Reduction::split(const SpinGraph& graph) {
  constexpr int kUnplaced = -1;
  std::vector<int> places(graph.spin_count(), kUnplaced);
  places[graph.hub()] = 0;
  for (int start = 0; start < graph.spin_count(); ++start) {
    if (places[start] != kUnplaced) continue;
    std::vector<int> members = {graph.hub(), start};
    places[start] = 1;
    std::vector<SpinGraph::Edge> edges;
    for (int place = 1; place < std::ssize(members); ++place) {
      for (const auto& [to, edge] : graph.arcs(members[place])) {
        if (places[to] == kUnplaced) {
          places[to] = static_cast<int>(members.size());
          members.push_back(to);
        }
        if (places[to] < place) edges.push_back({places[to], place, graph.weight(edge)});
      }
    }
    for (int& member : members) member = names_[member];
    SpinGraph own(static_cast<int>(members.size()), 0, std::move(edges));
    parts_.push_back({std::move(own), std::move(members)});
  }
}

Spins Reduction::lift(std::span<const Spins> values) const {
  Spins lifted(spin_count_);
  for (std::size_t part = 0; part < parts_.size(); ++part) {
    for (std::size_t spin = 0; spin < values[part].size(); ++spin)
      lifted[parts_[part].names[spin]] = values[part][spin] ^ values[part][0];
  }
  for (auto removal = removals_.rbegin(); removal != removals_.rend(); ++removal) {
    const auto& [spin, neighbours, weights] = *removal;
    Cost rise = 0;
    for (int tip = 0; tip < 3; ++tip) rise += (1 - 2 * lifted[neighbours[tip]]) * weights[tip];
    lifted[spin] = rise < 0 ? 1 : 0;
  }
  return lifted;
}

}  // namespace arbopt::cycles
