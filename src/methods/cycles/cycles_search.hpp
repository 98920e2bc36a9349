#pragma once

#include "network/network.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"
#include "search/contest.hpp"

namespace arbopt {

void cycles_search(const Network& network, const Settings& settings, Monitor& monitor);

bool suits_cycles(const Contest& contest, const Settings& settings);
Worker enter_cycles(const Contest& contest, const Settings& settings);

}  // namespace arbopt
