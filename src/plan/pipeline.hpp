#pragma once

#include "plan/method_table.hpp"

namespace arbopt {

/// Takes what the problem itself holds out of the memory that a method may use.
Settings with_memory_left(Settings settings, const Network& original, const Network& simplified);

/// Prepares the network as the row asks, and runs the row's method on what is left. The monitor
/// hears of solutions in the variables of `network`.
void run_pipeline(const MethodRow& row, const Network& network, const Settings& settings,
                  Monitor& monitor);

}  // namespace arbopt
