// The search that workers share. Each takes the open node of least bound, searches depth first
// below it for a while, and hands back what is left. Between such dives it looks for solutions.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "methods/assignment/board.hpp"
#include "methods/assignment/expander.hpp"
#include "methods/assignment/remainder.hpp"
#include "run/settings.hpp"
#include "run/turns.hpp"
#include "search/open_list.hpp"

namespace arbopt {

class BoardSearch {
 public:
  /// Throws Stopped.
  BoardSearch(Board board, const Settings& settings, Effort& effort);

  /// The least memory for so many workers, the board included.
  static double bytes(int rows, int columns, int workers);

  enum class End { over, too_coarse };
  /// `over` if the search is complete or stopped. Workers that do not fit the memory only pass.
  End work(Turn& turn);

 private:
  /// Siblings share their parent, which holds the duals.
  struct Node {
    std::shared_ptr<const Remainder> parent;  ///< null for the root
    Placement placement;

    Score least() const { return placement.bound; }
  };

  /// Ends the dive from a node with this bound. False if the search is over.
  bool hand_back(Score taken, std::vector<Node>& rest, Monitor& monitor);
  void dive(std::vector<Node>& stack, Expander& expander, Monitor& monitor, Effort& effort);
  double tabu_share(const Monitor& monitor);
  /// Throws Stopped.
  End search(int worker, Turn& turn);

  const Board board_;
  const Symmetries symmetries_;
  const Tuning tuning_;
  const std::uint64_t seed_;
  int most_workers_ = 1;
  std::size_t room_ = 0;  // for the parents of open nodes
  std::atomic<int> workers_ = 0;
  std::atomic<std::size_t> held_ = 0;

  OpenList<Node> open_;
  std::mutex mutex_;
  std::optional<Score> root_bound_;
  Score bound_ = 0;
};

}  // namespace arbopt
