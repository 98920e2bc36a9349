// Depth-first branch and bound on the engine, with its own stack. It explores one subproblem at a
// time, and may give up early and hand back the branches that it has not tried. Or it lists
// solutions, instead of improving on one.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <vector>

#include "propagate/engine.hpp"
#include "search/brancher.hpp"
#include "search/collector.hpp"
#include "search/subproblem.hpp"
#include "util/random.hpp"

namespace arbopt {

class DepthFirstSearch {
 public:
  static constexpr std::int64_t kNoLimit = std::numeric_limits<std::int64_t>::max();

  DepthFirstSearch(const Network& network, EngineOptions options, Monitor& monitor);
  ~DepthFirstSearch();

  /// Reports better solutions to the monitor. Appends to `open` what is left after
  /// `backtrack_limit` backtracks, or at a stop.
  void explore(const Subproblem& subproblem, std::int64_t backtrack_limit,
               std::vector<Subproblem>& open);

  /// Hands every solution below its ceiling to the collector. False if the monitor stopped it
  /// first. Of the monitor's solutions it uses only the best, as the values to try first.
  bool list(Collector<Cost>& collector) &&;

  /// Knuth's unbiased estimate of the nodes below the subproblem, from one random path.
  double estimate_nodes(const Subproblem& subproblem, Rng& rng);

  bool stopped() const { return is_cut_short_ || (engine_ && engine_->stopped()); }
  std::int64_t nodes() const { return nodes_; }
  std::int64_t replayed_decisions() const { return replayed_; }

 private:
  /// A decision on the path whose other branch is untried.
  struct Fork {
    int position;
    Cost bound;
    std::size_t settled;
  };

  Cost ceiling() const;
  bool prepare_root();
  void follow_upper_bound();
  void dive(Cost bound, std::int64_t backtrack_limit, std::vector<Subproblem>& open);
  Decision choose();
  bool survives(const Decision& decision);
  void record_solution();
  bool take(const Decision& decision);
  void hand_back(std::vector<Subproblem>& open);

  const Network& network_;
  EngineOptions options_;
  Monitor& monitor_;
  std::unique_ptr<Engine> engine_;
  bool is_cut_short_ = false;
  int cost_bits_ = 0;
  Cost root_upper_bound_ = -1;  ///< the one that the root was last propagated with
  Brancher brancher_;

  std::vector<Decision> path_;
  std::vector<Fork> forks_;
  Assignment solution_;
  std::int64_t nodes_ = 0;
  std::int64_t backtracks_ = 0;
  std::int64_t replayed_ = 0;

  // For a listing.
  Collector<Cost>* collector_ = nullptr;
  bool keeps_all_ = true;
  std::vector<int> kept_;
  std::size_t settled_ = 0;  ///< so many of the first kept variables are known not to be free
  std::optional<Cost> ceiling_below_kept_;  ///< set while no kept variable is free
};

}  // namespace arbopt
