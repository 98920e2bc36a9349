// Hybrid best-first search (HBFS; Allouche, de Givry, Katsirelos, Schiex and Zytnicki, 2015): take
// the open subproblem with the least bound, search it depth-first for a limited number of
// backtracks, and put back what is left. The least open bound is a global bound, which rises as the
// search goes.
//
// The paper's names: the open list is the Frontier, and a node of it a Subproblem. Restoring a node
// is counted in replayed_decisions, and next_limit adapts the limit on backtracks to that count.
//
// Departures from the paper:
// - Several workers may share the frontier. A subproblem is only lent, so that it counts in the
//   global bound until its worker gives back what is left of it.
// - A frontier that has filled its memory turns the search depth-first, and so stops growing.
#pragma once

#include "search/frontier.hpp"

namespace arbopt {

/// Only a search that takes turns with other methods needs them.
enum class Forecasts { none, some };

/// One worker. It returns when nothing in the frontier can beat the upper bound, or at a stop.
/// If it throws, its subproblem stays on loan: bounds stay right, and the others must be stopped.
void search_frontier(const Network& network, const EngineOptions& options, Frontier& frontier,
                     Monitor& outer, Forecasts forecasts = Forecasts::none);

/// One worker on a frontier of its own.
void search_alone(const Network& network, const EngineOptions& options, Monitor& monitor);

}  // namespace arbopt
