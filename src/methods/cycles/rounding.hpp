// Solutions from the relaxation, and their improvement. All of these throw Stopped.
#pragma once

#include "methods/cycles/relaxation.hpp"
#include "methods/cycles/spin_graph.hpp"
#include "util/effort.hpp"
#include "util/random.hpp"

namespace arbopt::cycles {

/// Rounds the edges of a spanning tree, chosen from those that the relaxation is surest of.
Spins round_along_tree(const SpinGraph& graph, const Relaxation& relaxation, Effort& effort);

/// Changes single spins while that gains.
void descend(const SpinGraph& graph, Spins& values, Effort& effort);

/// Simulated annealing, from a temperature that keeps the outline of the values.
void anneal(const SpinGraph& graph, Spins& values, int sweeps, Rng& rng, Effort& effort);

/// Takes from `other` each connected cluster of differences that gains. The result is no dearer
/// than either, and on a large graph it gathers what many roundings each got right.
void take_better_clusters(const SpinGraph& graph, Spins& values, const Spins& other,
                          Effort& effort);

}  // namespace arbopt::cycles
