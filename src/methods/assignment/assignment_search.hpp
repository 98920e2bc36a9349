#pragma once

#include "network/network.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"
#include "search/contest.hpp"

namespace arbopt {

void assignment_search(const Network& network, const Settings& settings, Monitor& monitor);

bool suits_assignment(const Contest& contest, const Settings& settings);
Worker enter_assignment(const Contest& contest, const Settings& settings);

}  // namespace arbopt
