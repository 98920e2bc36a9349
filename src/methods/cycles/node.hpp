// A node of the search: a part with some spins tied together, and its relaxation.
#pragma once

#include <cstddef>
#include <vector>

#include "methods/cycles/relaxation.hpp"
#include "methods/cycles/spin_graph.hpp"
#include "util/effort.hpp"

namespace arbopt::cycles {

struct Node {
  static Node root_of(const SpinGraph& part);

  /// Also contracts dominant edges. Throws Stopped.
  Node contracted(Ties ties, Effort& effort) const;
  /// Values for the spins of the part.
  Spins lift(const Spins& values) const;
  /// The graph must have an edge.
  int branching_edge() const;
  std::size_t bytes() const;

  SpinGraph graph;
  Relaxation relaxation;
  std::vector<Literal> images;  ///< of the part's spins
};

}  // namespace arbopt::cycles
