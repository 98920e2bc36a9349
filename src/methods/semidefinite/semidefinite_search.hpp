#pragma once

#include "network/network.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"
#include "search/contest.hpp"

namespace arbopt {

void semidefinite_search(const Network& network, const Settings& settings, Monitor& monitor);

bool suits_semidefinite(const Contest& contest, const Settings& settings);
Worker enter_semidefinite(const Contest& contest, const Settings& settings);

}  // namespace arbopt
