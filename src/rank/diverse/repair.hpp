#pragma once

#include "network/network.hpp"
#include "rank/diverse/distances.hpp"
#include "run/monitor.hpp"

namespace arbopt {

/// Walks from a solution to one that keeps the distances, and reports it if it gets there. Each
/// step changes the variable that adds the least cost for the distance that it gains. Throws
/// Stopped.
void repair_distances(const Network& network, const Distances& distances, Assignment solution,
                      Monitor& monitor);

}  // namespace arbopt
