#include "methods/assignment/remainder.hpp"

#include <algorithm>
#include <numeric>

namespace arbopt {
namespace {

/// A square stays one, because its column duals may be positive.
std::vector<int> columns_left(const Remainder& parent, Cell cell) {
  std::vector<int> kept;
  kept.reserve(parent.width());
  for (int column = 0; column < parent.width(); ++column) {
    if (column == cell.column && column < parent.exclusive) continue;
    bool is_needed = parent.is_square();
    for (int row = 0; row < parent.height() && !is_needed; ++row)
      is_needed = row != cell.row && parent.is_live(row, column);
    if (is_needed) kept.push_back(column);
  }
  return kept;
}

}  // namespace

void Remainder::make_room() {
  const std::size_t cells = rows.size() * stride();
  unary.assign(cells, kBarred);
  from_row.resize(cells * height());
  from_column.resize(cells * width());
}

Remainder::Remainder(const Board& board)
    : placed(board.rows(), -1),
      rows(board.rows()),
      columns(board.columns()),
      exclusive(board.exclusive()) {
  std::iota(rows.begin(), rows.end(), 0);
  std::iota(columns.begin(), columns.end(), 0);
  make_room();
  std::copy_n(board.unary(), board.cells(), unary.begin());
}

Remainder::Remainder(const Board& board, const Remainder& parent, Cell cell)
    : placed(parent.placed),
      rows(parent.rows),
      columns(columns_left(parent, cell)),
      paid(parent.paid + parent.unary[cell.row * parent.stride() + cell.column]),
      bound(parent.bound),
      may_have_like_rows(parent.may_have_like_rows),
      may_have_like_columns(parent.may_have_like_columns) {
  placed[rows[cell.row]] = parent.columns[cell.column];
  rows.erase(rows.begin() + cell.row);
  const std::vector<int> kept = columns;
  for (int& column : columns) {
    exclusive += column < parent.exclusive ? 1 : 0;
    column = parent.columns[column];
  }
  make_room();

  const int width = this->width();
  const int stride = this->stride();
  const int old_stride = parent.stride();
  const auto old_row = [&](int row) { return row < cell.row ? row : row + 1; };
  const auto copy_line = [&](const std::int32_t* from, std::int32_t* to) {
    for (int j = 0; j < width; ++j) to[j] = from[kept[j]];
  };
  const std::int32_t* pairs =
      board.pairs(board.cell(parent.rows[cell.row], parent.columns[cell.column]));
  for (int i = 0; i < height(); ++i) {
    const int old = old_row(i);
    for (int j = 0; j < width; ++j) {
      const std::int32_t own = parent.unary[old * old_stride + kept[j]];
      unary[i * stride + j] = std::min(own + pairs[board.cell(rows[i], columns[j])], kBarred);
    }
    for (int k = 0; k < height(); ++k) {
      copy_line(&parent.from_row[(old * parent.height() + old_row(k)) * old_stride],
                from_row.data() + (i * height() + k) * stride);
    }
    for (int l = 0; l < exclusive; ++l) {
      copy_line(&parent.from_column[(old * parent.width() + kept[l]) * old_stride],
                &from_column[(i * width + l) * stride]);
    }
  }
}

std::size_t Remainder::bytes() const {
  constexpr std::size_t kOverhead = 400;
  return kOverhead + sizeof(std::int32_t) * (placed.size() + rows.size() + columns.size() +
                                             unary.size() + from_row.size() + from_column.size());
}

}  // namespace arbopt
