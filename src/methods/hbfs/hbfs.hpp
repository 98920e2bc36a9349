// Hybrid best-first search (Allouche, de Givry, Katsirelos, Schiex and Zytnicki): take the open
// subproblem with the least bound, search it depth-first for a limited number of backtracks, and
// put back what is left. The least open bound is a global bound, which rises as the search goes.
#pragma once

#include "model/monitor.hpp"
#include "model/network.hpp"
#include "model/settings.hpp"

namespace arbopt {

void hbfs(const Network& network, const Settings& settings, Monitor& monitor);

}  // namespace arbopt
