// On a large network, simplifying it and setting up the methods takes seconds. What can work on it
// as it stands goes first, so that a short run has a solution, and perhaps a bound or a proof.
#pragma once

#include "network/network.hpp"
#include "plan/method_table.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"

namespace arbopt {

void make_first_pass(const MethodRow& row, const Network& network, const Settings& settings,
                     Monitor& monitor);

}  // namespace arbopt
