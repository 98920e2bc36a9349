#pragma once

#include "plan/method_table.hpp"

namespace arbopt {

/// Prepares the network as the row asks, and runs the row's method on what is left. The monitor
/// hears of solutions in the variables of `network`.
void run_pipeline(const MethodRow& row, const Network& network, const Settings& settings,
                  Monitor& monitor);

}  // namespace arbopt
