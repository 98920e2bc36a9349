#pragma once

#include "model/monitor.hpp"
#include "model/network.hpp"
#include "model/settings.hpp"

namespace arbopt {

/// Chooses among the methods from what it can predict and what it measures as they run.
void solve_automatically(const Network& network, const Settings& settings, Monitor& monitor);

}  // namespace arbopt
