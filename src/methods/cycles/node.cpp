#include "methods/cycles/node.hpp"

#include <algorithm>
#include <utility>

#include "methods/cycles/persistency.hpp"

namespace arbopt::cycles {
namespace {

/// Makes each image of `first` the image of that under `second`.
void compose(std::vector<Literal>& first, const std::vector<Literal>& second) {
  for (Literal& image : first) {
    if (image >= 0) image = second[index_of(image)] ^ sign_of(image);
  }
}

}  // namespace

Node Node::root_of(const SpinGraph& part) {
  Node root{part, Relaxation(part), {}};
  for (int spin = 0; spin < part.spin_count(); ++spin) root.images.push_back(literal_of(spin, 0));
  return root;
}

Node Node::contracted(Ties ties, Effort& effort) const {
  effort.spend_or_throw(Work{40} * graph.edge_count() + 10 * relaxation.literal_count());
  Contraction all = contract(graph, ties);
  if (ties = dominant_edges(all.graph); !ties.empty()) {
    Contraction further = contract(all.graph, ties);
    all.graph = std::move(further.graph);
    compose(all.spin_images, further.spin_images);
    compose(all.edge_images, further.edge_images);
  }
  Relaxation inherited(relaxation, all);
  Node child{std::move(all.graph), std::move(inherited), images};
  compose(child.images, all.spin_images);
  return child;
}

Spins Node::lift(const Spins& values) const {
  Spins lifted;
  lifted.reserve(images.size());
  for (const Literal image : images) lifted.push_back(values[index_of(image)] ^ sign_of(image));
  return lifted;
}

// Tying two spins turns the paths between them into cycles, so it moves the bound most where much
// of the price passes through both.
int Node::branching_edge() const {
  const std::vector<double> loads = relaxation.spin_loads(graph);
  std::pair best(-1.0, 0);
  for (int edge = 0; edge < graph.edge_count(); ++edge) {
    const auto& [first, second, weight] = graph.edges()[edge];
    const double doubt = 1e-6 + std::min(relaxation.value(edge), 1 - relaxation.value(edge));
    best = std::max(best, {doubt * loads[first] * loads[second], edge});
  }
  return best.second;
}

std::size_t Node::bytes() const {
  constexpr std::size_t kOverhead = 512;
  return kOverhead + graph.bytes() + relaxation.bytes() + images.capacity() * sizeof(Literal);
}

}  // namespace arbopt::cycles
