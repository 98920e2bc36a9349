// Three ways to complete the front in a box. Each reports to a monitor that leads to the box, and
// may throw Stopped.
#pragma once

#include <functional>

#include "rank/pareto/box.hpp"
#include "rank/sweeper.hpp"
#include "run/settings.hpp"

namespace arbopt {

// `sum` is the network of the box's weighting, with the box's first upper bound as its top.

/// For narrow problems without native constraints. Equal partial sums merge, so ties cost nothing.
void sweep_box(const Box& box, const Network& sum, Sweeper& sweeper, const Settings& settings,
               Monitor& monitor);

/// For any problem: branch and bound on the weighted sum, which lists what lies below the ceiling.
/// Where it keeps meeting solutions, bounds on each objective join in and tell which gaps a node
/// can still reach (after Sourd and Spanjaard's separating surfaces).
void branch_in_box(const Box& box, const Network& sum, const Settings& settings, Monitor& monitor);

/// For an objective that is a linear `row`: the epsilon-constraint method. Each solve finds the
/// best in the other objective among the solutions that beat the last point in this one.
void step_through_box(const Box& box, int objective, const NativeConstraint& row,
                      const Settings& settings, Monitor& monitor);

/// Solves a network aside, and hands over each better solution. Returns the optimum, or the top if
/// there is none. Throws Stopped unless that is proved.
Cost minimise_aside(const Network& network, Assignment hint, const Settings& settings,
                    Monitor& monitor, std::function<void(const Assignment&)> on_solution);

}  // namespace arbopt
