// Branch and bound on the cycle relaxation, for large sparse max-cut, QUBO and spin-glass problems.
//   reduction    shrinks the graph at the root and splits it into parts; see also persistency
//   relaxation   prices frustrated cycles, and proves a bound from the prices
//   separation   finds the cycles
//   rounding     finds solutions
//   node         a part in which branching and reduced costs have tied spins together
//   open_nodes   what the workers have left to do, and ledger what they have found
#pragma once

#include "network/network.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"
#include "search/contest.hpp"

namespace arbopt {

/// Conditions on the variables that are not spins. Throws an Error if the memory is too little.
void cycles_search(const Network& network, const Settings& settings, Monitor& monitor);

/// Whether the network is made of spins, is sparse, and fits the memory.
bool suits_cycles(const Contest& contest, const Settings& settings);
Worker enter_cycles(const Contest& contest, const Settings& settings);

}  // namespace arbopt
