// Branch and bound for networks like the quadratic assignment problem: binary tables, which among
// other things forbid two variables to share a column. columns.hpp finds that structure, board.hpp
// holds the costs, relaxation.hpp is the bound, and board_search.hpp the search.
#pragma once

#include "network/network.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"
#include "search/contest.hpp"

namespace arbopt {

/// Throws an Error if a table of all pairs of values does not fit the memory.
void assignment_search(const Network& network, const Settings& settings, Monitor& monitor);

/// Most pairs of variables have a table or share an all-different, and most values are in large
/// columns.
bool suits_assignment(const Contest& contest, const Settings& settings);
Worker enter_assignment(const Contest& contest, const Settings& settings);

}  // namespace arbopt
