// The tree decomposition that a search follows, and an engine that suits it.
#pragma once

#include <absl/functional/function_ref.h>

#include <vector>

#include "propagate/engine.hpp"
#include "structure/tree_decomposition.hpp"

namespace arbopt {

struct ClusterLayout {
  /// Throws Stopped.
  ClusterLayout(const Network& network, const Settings& settings, Monitor& monitor);

  /// Of connected variables: the one cluster above all others in which they are proper.
  int top_cluster(std::span<const int> variables) const;

  std::vector<Cluster> clusters;
  std::vector<int> order;       ///< the proper variables of each cluster in turn
  std::vector<int> cluster_of;  ///< by variable: where it is proper
};

/// Calls `search` with a layout and its engine, which is propagated, tracks flows, and moves cost
/// towards the root; unless that alone decides the problem, or the run is stopped.
void search_clusters(const Network& network, const Settings& settings, Monitor& monitor,
                     absl::FunctionRef<void(ClusterLayout&, Engine&)> search);

}  // namespace arbopt
