#pragma once

#include "model/monitor.hpp"
#include "model/network.hpp"
#include "model/settings.hpp"

namespace arbopt {

/// Hybrid best-first search (see search/best_first.hpp), with a worker for each thread.
void hbfs(const Network& network, const Settings& settings, Monitor& monitor);

}  // namespace arbopt
