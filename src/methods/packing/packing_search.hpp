// Branch and bound on sets of items held as bits, as in maximum clique solvers (San Segundo et al.,
// 2011). At each node the candidates are covered greedily by cliques of rivals, of which a solution
// takes at most one each. Only the items that are left once the cover has used up the slack are
// branched on. Nodes are far cheaper than with arc consistency, which wins where conflicts are
// dense.
//
// In those solvers' terms an item is a vertex, rivals are vertices with no edge between them, and a
// clique of rivals is a colour class. Unlike their vertices, items have gains, so an item's gain
// may be split among several cliques. clique_cover.hpp has the bound, and a tabu search supplies
// solutions.
#pragma once

#include "network/network.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"
#include "search/contest.hpp"

namespace arbopt {

/// Throws an Error if the network is too large for a Packing.
void packing_search(const Network& network, const Settings& settings, Monitor& monitor);

/// False, and nothing more, unless the network is a Packing with dense conflicts.
bool try_packing_search(const Network& network, const Settings& settings, Monitor& monitor);

/// Its workers leave at once unless the network is a Packing with dense conflicts.
Worker enter_packing_search(const Contest& contest, const Settings& settings);

}  // namespace arbopt
