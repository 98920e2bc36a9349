// One worker's depth-first search below the branches of the root. As the candidates get fewer, it
// renumbers them so that their sets take fewer words.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "methods/packing/clique_cover.hpp"
#include "methods/packing/packing.hpp"
#include "run/monitor.hpp"

namespace arbopt {

/// What the sets of items must gain, to beat the upper bound.
Cost gain_to_beat(const Packing& packing, const Monitor& monitor);

/// Every item, the last to be tried first.
std::vector<PackingBranch> root_branches(const Packing& packing);

class PackingWalker {
 public:
  static std::unique_ptr<PackingWalker> create(const Packing& packing, Monitor& monitor,
                                               Effort& effort);
  virtual ~PackingWalker() = default;

  /// Searches the sets that have the last item of `branches`, and otherwise only those before it.
  virtual void search(std::span<const PackingBranch> branches) = 0;
};

}  // namespace arbopt
