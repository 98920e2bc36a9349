#include "structure/line_order.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include "structure/sweep.hpp"

namespace arbopt {
namespace {

std::vector<int> places_in(const std::vector<int>& order) {
  std::vector<int> places(order.size());
  for (int place = 0; place < order.size(); ++place) places[order[place]] = place;
  return places;
}

double total_edge_length(const Lists& graph, const std::vector<int>& order) {
  const std::vector<int> places = places_in(order);
  double total = 0;
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    for (const int other : graph[vertex]) total += std::abs(places[vertex] - places[other]);
  }
  return total;
}

void move_towards_neighbours(const Lists& graph, std::vector<int>& order) {
  const std::vector<int> places = places_in(order);
  std::vector<double> targets(order.size());
  for (int vertex = 0; vertex < graph.size(); ++vertex) {
    double sum = places[vertex];
    for (const int other : graph[vertex]) sum += places[other];
    targets[vertex] = sum / static_cast<double>(graph[vertex].size() + 1);
  }
  std::ranges::stable_sort(order, {}, [&](int vertex) { return targets[vertex]; });
}

}  // namespace

std::optional<std::vector<int>> better_line_order(const Hypergraph& hypergraph, Effort& effort) {
  constexpr std::size_t kLongestClique = 8;
  constexpr int kRounds = 8;
  const Lists graph = primal_graph(hypergraph, kLongestClique);
  const Work pass = 100 * Work{graph.size()} + 5 * static_cast<Work>(graph.item_count());
  std::vector<int> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  const double own_length = total_edge_length(graph, order);
  // A random numbering has a mean length of a third; with a twentieth it has some order already.
  if (own_length <= static_cast<double>(graph.item_count()) * graph.size() / 20 ||
      !effort.spend(4 * pass))
    return {};
  Rng random(0);
  order = sweep_order(graph, random);
  if (total_edge_length(graph, order) >= 0.8 * own_length) return {};
  for (int round = 0; round < kRounds && effort.spend(pass); ++round)
    move_towards_neighbours(graph, order);
  if (effort.stopped() || total_edge_length(graph, order) >= own_length / 2) return {};
  return order;
}

}  // namespace arbopt
