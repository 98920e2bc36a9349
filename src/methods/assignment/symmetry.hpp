// Permutations of the rows alone, or of the columns alone, that leave every cost as it is. Of the
// branches that one of them maps to each other, the search needs only one (orbital branching).
#pragma once

#include <cstddef>
#include <vector>

#include "methods/assignment/board.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// Its calls throw Stopped.
class LineSymmetry {
 public:
  enum class Of { rows, columns };

  LineSymmetry(const Board& board, Of lines, Effort& effort);

  /// For each line the first that some symmetry maps it to, among those that move no fixed line.
  /// Symmetries that are hard to find are missed.
  std::vector<int> leaders(const std::vector<bool>& is_fixed, Effort& effort) const;

 private:
  class Matcher;

  int colour(int a, int b) const { return colours_[a * lines_ + b]; }

  int lines_;
  /// Pairs of lines have the same colour only if they have the same costs. A line paired with
  /// itself stands for its unary costs.
  std::vector<int> colours_;
};

}  // namespace arbopt
