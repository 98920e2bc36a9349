// For a method that needs a structure which most of a network has: splits the domains of the
// variables that stand in its way, depth first, and hands it each part that has the structure.
#pragma once

#include <functional>
#include <optional>

#include "network/network.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"

namespace arbopt {

/// A variable in the way, given the upper bound; nothing if the network has the structure.
using Obstacle = std::function<std::optional<int>(const Network&, Cost)>;
/// Gets a network with at least one variable, and at least two values for each.
using PartSolver = std::function<void(const Network&, const Settings&, Monitor&)>;

/// The parts on one path, or what the method needs for one of them, do not fit the memory.
struct PartsDoNotFit : Error {
  using Error::Error;
};

void solve_by_conditioning(const Network& network, const Obstacle& obstacle,
                           const PartSolver& solve, const Settings& settings, Monitor& monitor);

/// The variable that is in most functions on three or more, if there are any.
std::optional<int> busiest_in_wide_functions(const Network& network);

}  // namespace arbopt
