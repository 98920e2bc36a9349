// Shrinks the graph before the search, by persistent ties and by turning stars of three edges into
// triangles, and splits what is left into parts that share only the hub.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "methods/cycles/spin_graph.hpp"
#include "util/effort.hpp"

namespace arbopt::cycles {

class Reduction {
 public:
  struct Part {
    SpinGraph graph;         ///< its constant is 0
    std::vector<int> names;  ///< of its spins in the form; the first is the one that parts share
  };

  /// Throws Stopped.
  Reduction(const SpinForm& form, Effort& effort);

  /// The least cost is this plus the least cost of each part.
  Cost constant() const { return constant_; }
  const std::vector<Part>& parts() const { return parts_; }
  std::size_t removed_spins() const { return removals_.size(); }

  /// Values for the form's spins that cost the constant plus what these, one for each part, cost.
  Spins lift(std::span<const Spins> values) const;

 private:
  /// The spin takes the value that is cheaper for these edges.
  struct Removal {
    int spin;
    std::array<int, 3> neighbours;
    std::array<Cost, 3> weights;
  };

  void shrink_locally(SpinGraph& graph, Effort& effort);
  void remove_stars(SpinGraph& graph);
  void remove_tied(SpinGraph& graph, Ties ties);
  void split(const SpinGraph& graph);

  int spin_count_;
  std::vector<int> names_;  ///< of the spins that are left
  std::vector<Removal> removals_;
  Cost constant_ = 0;
  std::vector<Part> parts_;
};

}  // namespace arbopt::cycles
