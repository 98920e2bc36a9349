#pragma once

#include "model/network.hpp"

namespace arbopt {

/// Whether the functions between variables only forbid, and every variable has a value that none of
/// them objects to: a choice of bids, photographs or vertices. Dolls and cliques feed on the unary
/// costs and conflicts of such a problem, which eliminating variables would bury in larger tables.
bool is_selection_problem(const Network& network);

}  // namespace arbopt
