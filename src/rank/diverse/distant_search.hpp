// The best solution that is far from some others. Two searches take turns: `auto` with a linear
// constraint for each distance, and a sweep that counts distances beside the costs. Those
// constraints join all variables, which rules out every method that lives on a low width; the sweep
// takes its bounds from the network as it is.
#pragma once

#include <vector>

#include "rank/heats.hpp"
#include "rank/sweeper.hpp"

namespace arbopt {

/// To differ from each of `others` in at least `least` of the counted variables.
struct Distances {
  std::vector<Assignment> others;  ///< solutions of the network
  std::vector<bool> is_counted;
  int least = 1;
};

/// For a series of calls on one network.
class DistantSearch {
 public:
  /// A method, for the solutions that keep the distances.
  void run(const Network& network, const Distances& distances, const Settings& settings,
           Monitor& monitor);

 private:
  Heats heats_;
  Sweeper sweeper_;
};

}  // namespace arbopt
