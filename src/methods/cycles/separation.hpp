// Finds cycles whose inequality the relaxation's point violates, by shortest paths.
#pragma once

#include <cstddef>

#include "methods/cycles/relaxation.hpp"
#include "methods/cycles/spin_graph.hpp"
#include "util/effort.hpp"
#include "util/random.hpp"

namespace arbopt::cycles {

/// Adds chordless cycles to the relaxation, and returns how many. It looks from random spins
/// until the budget is spent, so it may miss some. Throws Stopped.
std::size_t add_violated_cycles(const SpinGraph& graph, Relaxation& relaxation, Work budget,
                                Rng& rng, Effort& effort);

}  // namespace arbopt::cycles
