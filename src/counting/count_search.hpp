// Counting by search: it branches on a variable of a part, lets the engine propagate, splits what
// is left into parts, and remembers their counts.
//
// Invariant: a part comes with a target, which is what the optimum leaves for it when all else is
// at its cheapest. No assignment of the part costs less, and those that cost as much are counted.
// Each of them extends to an optimum, so the engine, which prunes above the optimum, loses none.
// With hard constraints alone every target is 0. Otherwise one optimum below the node, a witness,
// tells how several parts share a target.
#pragma once

#include <deque>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "counting/count_cache.hpp"
#include "counting/pruner.hpp"
#include "counting/residual.hpp"

namespace arbopt {

using Cube = std::vector<Decision>;

struct PartialCount {
  Natural found;
  bool is_complete = false;
};

class CountSearch {
 public:
  /// With an elimination order it branches from the last variable on, which bounds the number of
  /// keys by the order's tables. It keeps within two thirds of settings.memory_bytes. Throws
  /// Stopped.
  CountSearch(const CountedNetwork& counted, std::span<const int> order, const Settings& settings,
              SumMonitor& monitor);

  /// The assignments that agree with the cube. Running out of budget leaves the cache to later
  /// calls; after a stop, or a dive that passes the memory limit, it is spent: they find nothing.
  PartialCount count(const Cube& cube, Work budget = std::numeric_limits<Work>::max());
  /// Cubes that hold each counted assignment once: at least so many, if the search is that large.
  std::vector<Cube> cubes(std::size_t wanted);

  /// The share of parts that were found in the cache.
  double hit_rate() const;
  bool is_spent() const { return is_spent_; }

 private:
  struct Level {
    PartSplit split;
    std::string key;
    std::vector<Decision> branches;
  };
  struct WitnessedPart {
    CountedPart part;
    Cost cost = 0;
    Cube values;
  };

  bool goes_on();
  template <class Count>
  Natural count_under(std::span<const Decision> decisions, Count count);
  Natural count_parts(CountedPart whole, Cost target);
  Natural count_part(CountedPart part, Cost target, Level& level);
  std::optional<Natural> count_without_search(CountedPart part, Cost target, Level& level);
  void list_branches(CountedPart part, std::vector<Decision>& branches);
  Decision first_branch(int variable) const;
  std::vector<WitnessedPart> find_witness(std::span<const CountedPart> parts, Cost target);
  Natural count_apart(std::span<const WitnessedPart> parts);

  const CountedNetwork& counted_;
  SumMonitor& monitor_;
  const std::size_t room_;  ///< for the levels, and again for a lone constraint's table
  Pruner pruner_;
  Engine& engine_;
  Effort effort_;
  Residual residual_;
  CountCache cache_;
  std::vector<int> ranks_;    ///< by variable: its place in the order, if there is one
  std::deque<Level> levels_;  ///< by depth of the engine
  std::size_t level_bytes_ = 0;
  Work deadline_ = 0;
  bool is_cut_short_ = false;
  bool is_spent_ = false;  ///< the engine may not be called again
  bool is_empty_ = false;  ///< propagation at the root has failed
  std::uint64_t nodes_ = 0;
  std::uint64_t parts_ = 0;
  std::uint64_t hits_ = 0;
  std::uint64_t components_ = 0;
};

}  // namespace arbopt
