// The best solution that is far from some others. A repaired solution gives a first upper bound,
// which rules out the values that are never near the optimum. Then two searches take turns: `auto`
// with a linear constraint for each distance, and a sweep that counts distances beside the costs.
// Those constraints join all variables, which rules out every method that lives on a low width; the
// sweep takes its bounds from the network as it is.
#pragma once

#include "network/network.hpp"
#include "rank/diverse/distances.hpp"
#include "rank/heats.hpp"

namespace arbopt {

/// For a series of calls on one network.
class DistantSearch {
 public:
  /// A method, for the solutions that keep the distances. The others are solutions, and the first
  /// of them is an optimum. Throws Stopped.
  void run(const Network& network, const Distances& distances, const Settings& settings,
           Monitor& monitor);

 private:
  Heats heats_;
};

}  // namespace arbopt
