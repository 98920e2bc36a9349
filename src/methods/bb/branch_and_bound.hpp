#pragma once

#include "model/monitor.hpp"
#include "model/network.hpp"
#include "model/settings.hpp"

namespace arbopt {

/// Depth-first branch and bound under the soft arc consistency that settings.bound names.
void branch_and_bound(const Network& network, const Settings& settings, Monitor& monitor);

}  // namespace arbopt
