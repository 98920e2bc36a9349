// The work at one node: rounds of cuts while they promise to close it, and otherwise a branching.
#pragma once

#include <functional>
#include <vector>

#include "methods/semidefinite/open_nodes.hpp"
#include "run/monitor.hpp"
#include "run/tuning.hpp"
#include "util/effort.hpp"
#include "util/random.hpp"

namespace arbopt {

/// Beside those of exclusions.
inline constexpr int kMostCutsPerSpin = 60;

/// What a worker brings to each node.
struct SpinWorkplace {
  const SpinProblem& problem;
  const Tuning& tuning;
  Monitor& monitor;
  Effort effort;
  Rng rng;
  std::function<void(Cost)> raise_bound;  ///< hears of each better bound for the node
};

/// The node's two children, or none if it is closed. Throws Stopped.
std::vector<SpinNode> expand(const SpinNode& node, SpinWorkplace& place);

}  // namespace arbopt
