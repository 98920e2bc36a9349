// Takes variables out while that leaves the tables small: by minimising over a variable with few
// neighbours, or by substituting one whose value another variable determines. A table whose scope
// lies inside another's is added to that one.
#pragma once

#include <vector>

#include "network/network.hpp"
#include "run/monitor.hpp"

namespace arbopt {

/// The way back: the variable takes the value that is cheapest in these functions.
struct EliminatedVariable {
  int variable;
  std::vector<CostFunction> functions;
};

/// The most variables of a table that minimising may leave.
enum class Arity { any, two };

/// Eliminated variables stay in the network, without functions. They are returned in order. It
/// ends early once it has taken about `room` bytes.
std::vector<EliminatedVariable> eliminate_variables(Network& network, std::size_t room, Arity arity,
                                                    Monitor& monitor);

}  // namespace arbopt
