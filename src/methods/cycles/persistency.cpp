#include "methods/cycles/persistency.hpp"

#include <algorithm>
#include <cstdlib>
#include <vector>

namespace arbopt::cycles {
namespace {

/// Dinic's algorithm, except that a path may end at the sink from any level, which saves most of
/// the phases on a grid. An edge gives two pipes, each between literals that it wants to be equal.
class LiteralFlow {
 public:
  LiteralFlow(const SpinGraph& graph, Effort& effort)
      : graph_(graph), effort_(effort), source_(literal_of(graph.hub(), 0)) {
    room_.reserve(4 * graph.edges().size());
    for (const auto& edge : graph.edges()) room_.insert(room_.end(), 4, std::abs(edge.weight));
    while (find_levels()) saturate_levels();
  }

  bool reaches(Literal literal) const { return levels_[literal] != kUnreached; }

 private:
  static constexpr int kUnreached = -1;

  struct Step {
    Literal to;
    int pipe;  ///< in `room_`; the way back differs in the last bit
  };

  Step step(Literal from, const SpinGraph::Arc& arc) const {
    const Literal to = literal_of(arc.to, sign_of(from) ^ (graph_.weight(arc.edge) < 0 ? 1 : 0));
    return {to, 4 * arc.edge + 2 * sign_of(std::min(from, to)) + (from < to ? 0 : 1)};
  }
  Literal sink() const { return source_ ^ 1; }

  bool find_levels() {
    levels_.assign(2 * static_cast<std::size_t>(graph_.spin_count()), kUnreached);
    levels_[source_] = 0;
    std::vector<Literal> queue = {source_};
    for (std::size_t head = 0; head < queue.size(); ++head) {
      const Literal from = queue[head];
      effort_.spend_or_throw(10 + Work{5} * graph_.degree(index_of(from)));
      for (const auto& arc : graph_.arcs(index_of(from))) {
        const auto [to, pipe] = step(from, arc);
        if (reaches(to) || room_[pipe] == 0) continue;
        levels_[to] = levels_[from] + 1;
        if (to != sink()) queue.push_back(to);
      }
    }
    return reaches(sink());
  }

  void saturate_levels() {
    std::vector<int> tried(levels_.size());
    std::vector<Step> path;
    while (tried[source_] < graph_.degree(graph_.hub())) {
      effort_.spend_or_throw(7);
      const Literal from = path.empty() ? source_ : path.back().to;
      const auto arcs = graph_.arcs(index_of(from));
      if (from == sink()) {
        augment(path);
      } else if (tried[from] == std::ssize(arcs)) {
        levels_[from] = kUnreached;
        path.pop_back();
      } else if (const Step next = step(from, arcs[tried[from]]);
                 (levels_[next.to] == levels_[from] + 1 || next.to == sink()) &&
                 room_[next.pipe] > 0) {
        path.push_back(next);
      } else {
        ++tried[from];
      }
    }
  }

  /// Cuts the path back to before its first full pipe.
  void augment(std::vector<Step>& path) {
    effort_.spend_or_throw(3 * std::ssize(path));
    const auto narrowest =
        std::ranges::min_element(path, {}, [&](const Step& step) { return room_[step.pipe]; });
    const Cost amount = room_[narrowest->pipe];
    for (const Step& step : path) {
      room_[step.pipe] -= amount;
      room_[step.pipe ^ 1] += amount;
    }
    path.erase(narrowest, path.end());
  }

  const SpinGraph& graph_;
  Effort& effort_;
  const Literal source_;
  std::vector<Cost> room_;
  std::vector<int> levels_;
};

}  // namespace

Ties dominant_edges(const SpinGraph& graph) {
  Ties ties(graph.spin_count());
  const auto magnitude = [&](const SpinGraph::Arc& arc) {
    return std::abs(graph.weight(arc.edge));
  };
  for (int spin = 0; spin < graph.spin_count(); ++spin) {
    if (graph.degree(spin) == 0) {
      ties.tie(spin, graph.hub(), 0);
      continue;
    }
    Cost total = 0;
    for (const auto& arc : graph.arcs(spin)) total += magnitude(arc);
    const SpinGraph::Arc heaviest = std::ranges::max(graph.arcs(spin), {}, magnitude);
    if (2 * magnitude(heaviest) >= total)
      ties.tie(spin, heaviest.to, graph.weight(heaviest.edge) < 0 ? 1 : 0);
  }
  return ties;
}

Ties roof_dual_ties(const SpinGraph& graph, Effort& effort) {
  const LiteralFlow flow(graph, effort);
  Ties ties(graph.spin_count());
  for (Literal literal = 0; literal < 2 * graph.spin_count(); ++literal) {
    if (flow.reaches(literal)) ties.tie(index_of(literal), graph.hub(), sign_of(literal));
  }
  return ties;
}

}  // namespace arbopt::cycles
