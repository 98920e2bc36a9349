#pragma once

#include "model/monitor.hpp"
#include "model/network.hpp"
#include "model/settings.hpp"

namespace arbopt {

class Frontier;

/// Hybrid best-first search (see search/best_first.hpp), with a worker for each thread.
void hbfs(const Network& network, const Settings& settings, Monitor& monitor);

/// The same on a frontier that the caller fills and watches.
void hbfs_from(Frontier& frontier, const Network& network, const Settings& settings,
               Monitor& monitor);

}  // namespace arbopt
