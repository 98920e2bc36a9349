// The work at one node: raises its bound while that pays, and chooses the line to branch on.
#pragma once

#include <vector>

#include "methods/assignment/board.hpp"
#include "methods/assignment/relaxation.hpp"
#include "methods/assignment/remainder.hpp"
#include "methods/assignment/symmetry.hpp"
#include "run/monitor.hpp"
#include "run/tuning.hpp"
#include "util/effort.hpp"

namespace arbopt {

struct Placement {
  Cell cell;
  Score bound;
};

struct Symmetries {
  LineSymmetry rows;
  LineSymmetry columns;
};

/// For one worker.
class Expander {
 public:
  Expander(const Board& board, const Symmetries& symmetries, const Tuning& tuning, Monitor& monitor,
           Effort& effort);

  /// If the remainder has a solution below the upper bound, then one of the placements leads to a
  /// best one. They come in order of their bounds, highest first. Throws Stopped.
  std::vector<Placement> expand(Remainder& remainder);

 private:
  /// The placements of one row, or of one column.
  struct Line {
    std::vector<Placement> placements;
    double size = 0;    ///< of the trees below them
    int symmetric = 0;  ///< placements left out
  };

  bool ascend(Remainder& remainder);
  std::vector<Line> lines_of(Remainder& remainder);
  /// By cell of the remainder, up to a common factor.
  std::vector<double> guess_tree_sizes(const Remainder& remainder);

  const Board& board_;
  const Symmetries& symmetries_;
  const Tuning& tuning_;
  Monitor& monitor_;
  Effort& effort_;
  Relaxation relaxation_;
  Score limit_ = 0;
};

}  // namespace arbopt
