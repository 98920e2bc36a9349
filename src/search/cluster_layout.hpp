// The tree decomposition that a search follows, and an engine that suits it.
#pragma once

#include <memory>
#include <vector>

#include "propagate/engine.hpp"
#include "structure/tree_decomposition.hpp"

namespace arbopt {

struct ClusterLayout {
  ClusterLayout(const Network& network, const Settings& settings, Monitor& monitor);

  /// Propagated, tracking flows, and moving cost towards the root. Null if that alone shows that
  /// nothing beats the upper bound, which is then reported.
  std::unique_ptr<Engine> create_engine(const Network& network, const Settings& settings,
                                        Monitor& monitor) const;

  /// Of connected variables: the one cluster above all others in which they are proper.
  int top_cluster(std::span<const int> variables) const;

  std::vector<Cluster> clusters;
  std::vector<int> order;       ///< the proper variables of each cluster in turn
  std::vector<int> cluster_of;  ///< by variable: where it is proper
};

}  // namespace arbopt
