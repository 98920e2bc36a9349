// Ties that some optimum respects.
#pragma once

#include "methods/cycles/spin_graph.hpp"
#include "util/effort.hpp"

namespace arbopt::cycles {

/// An edge that weighs as much as all others of a spin together can have its cheaper value:
/// changing that spin loses nothing.
Ties dominant_edges(const SpinGraph& graph);

/// Roof duality (Hammer, Hansen and Simeone, 1984) as a maximum flow from the hub to its negation,
/// in the graph of literals. Those that the flow can still reach equal the hub. Throws Stopped.
Ties roof_dual_ties(const SpinGraph& graph, Effort& effort);

}  // namespace arbopt::cycles
