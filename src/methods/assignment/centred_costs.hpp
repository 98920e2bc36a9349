// A board's costs in a form that cost shifting does not change, so that it cannot hide a symmetry:
// each table gives its rows and columns what makes their sums zero. Every solution keeps its score,
// up to one factor and one offset. A table that forbids more than sharing a column stays as it is.
#pragma once

#include <cstddef>
#include <limits>
#include <vector>

#include "methods/assignment/board.hpp"
#include "util/effort.hpp"

namespace arbopt {

class CentredCosts {
 public:
  static constexpr Score kForbids = std::numeric_limits<Score>::max();

  /// Throws Stopped.
  CentredCosts(const Board& board, Effort& effort);

  Score unary(Cell cell) const { return unary_[board_.cell(cell.row, cell.column)]; }
  Score pair(Cell a, Cell b) const {
    const Score cost = board_.pairs(board_.cell(a.row, a.column))[board_.cell(b.row, b.column)];
    if (cost >= kBarred) return kForbids;
    return factor_ * cost - taken_[place(a, b.row)] - taken_[place(b, a.row)];
  }

 private:
  std::size_t place(Cell cell, int other_row) const {
    return (std::size_t{1} * cell.row * board_.rows() + other_row) * board_.columns() + cell.column;
  }
  void centre(int i, int k);

  const Board& board_;
  Score factor_ = 1;
  std::vector<Score> taken_;  // by a cell from its table with another row
  std::vector<Score> unary_;
};

}  // namespace arbopt
