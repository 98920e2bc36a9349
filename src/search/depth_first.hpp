// Depth-first branch and bound on the engine, with its own stack. It explores one subproblem at a
// time, and may give up early and hand back the branches that it has not tried.
#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "propagate/engine.hpp"
#include "search/brancher.hpp"
#include "search/subproblem.hpp"

namespace arbopt {

class DepthFirstSearch {
 public:
  static constexpr std::int64_t kNoLimit = std::numeric_limits<std::int64_t>::max();

  /// Each solution below the monitor's upper bound is reported. The monitor need not lower its
  /// bound for it, so with dominance and elimination off this also lists solutions.
  DepthFirstSearch(const Network& network, EngineOptions options, Monitor& monitor);
  ~DepthFirstSearch();

  /// Appends to `open` what is left after `backtrack_limit` backtracks, or at a stop.
  void explore(const Subproblem& subproblem, std::int64_t backtrack_limit,
               std::vector<Subproblem>& open);

  bool must_stop() const { return is_cut_short_ || (engine_ && engine_->must_stop()); }
  std::int64_t nodes() const { return nodes_; }
  std::int64_t replayed_decisions() const { return replayed_; }

 private:
  /// A decision on the path whose other branch is untried.
  struct Fork {
    int position;
    Cost bound;
  };

  void dive(const Subproblem& subproblem, std::int64_t backtrack_limit,
            std::vector<Subproblem>& open);
  bool prepare_root();
  void follow_upper_bound();
  bool take(const Decision& decision);
  void hand_back(std::vector<Subproblem>& open);

  const Network& network_;
  const EngineOptions options_;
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
};

}  // namespace arbopt
