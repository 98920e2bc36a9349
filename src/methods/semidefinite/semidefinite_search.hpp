// Branch and bound for max-cut, QUBO, spin glasses and Max-2SAT. The bound is the semidefinite
// relaxation with triangle inequalities, as in Rendl, Rinaldi and Wiegele's Biq Mac, and with
// pentagonal and heptagonal ones, as in Gusmeroli and others' BiqBin. A node branches on whether
// two spins agree. The relaxation is solved in low rank and roughly, and only then proved.
#pragma once

#include "network/network.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"
#include "search/contest.hpp"

namespace arbopt {

/// Conditions on the variables that are not spins. Throws an Error if the matrices do not fit.
void semidefinite_search(const Network& network, const Settings& settings, Monitor& monitor);

bool suits_semidefinite(const Contest& contest, const Settings& settings);
Worker enter_semidefinite(const Contest& contest, const Settings& settings);

}  // namespace arbopt
