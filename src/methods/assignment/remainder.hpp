// What is left of a board when some rows have been placed, with the duals that its bound has
// reached. Its rows and columns are numbered afresh, so that vectors stay full.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "methods/assignment/board.hpp"

namespace arbopt {

struct Remainder {
  /// The whole board.
  explicit Remainder(const Board& board);
  /// Places one more row. The other cells keep their duals.
  Remainder(const Board& board, const Remainder& parent, Cell cell);

  int height() const { return static_cast<int>(rows.size()); }
  int width() const { return static_cast<int>(columns.size()); }
  int stride() const { return stride_for(width()); }
  /// Every column must get a row.
  bool is_square() const { return exclusive == width() && height() == width(); }
  bool is_live(int row, int column) const { return unary[row * stride() + column] < kBarred; }
  std::size_t bytes() const;

  std::vector<int> placed;   ///< for each row of the board its column there, or -1
  std::vector<int> rows;     ///< of the board
  std::vector<int> columns;  ///< of the board, in order
  int exclusive = 0;         ///< of these columns
  Score paid = 0;            ///< by the placed rows
  Score bound = 0;
  bool may_have_like_rows = true;  ///< see symmetry.hpp
  bool may_have_like_columns = true;

  // As in PairTables. A cell that no wanted solution has is barred in `unary`.
  CellLines unary;
  CellLines from_row;
  CellLines from_column;

 private:
  void make_room();
};

}  // namespace arbopt
