// A network of unary and binary tables as a quadratic assignment problem: each variable is a row,
// to be put in a column. Costs are scaled to 32 bits, and rounded down if they must be, so a bound
// on the board is one on the network. Solutions are always priced by the network.
#pragma once

#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <vector>

#include "kernels/pair_kernel.hpp"
#include "methods/assignment/columns.hpp"
#include "network/network.hpp"
#include "run/monitor.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// A cost on the scale of a board.
using Score = std::int64_t;

struct Cell {
  int row;
  int column;
};

constexpr int stride_for(int columns) {
  return (columns + kCellLanes - 1) / kCellLanes * kCellLanes;
}

/// How much slower it is to read the pairs of so many cells than if they stayed in a cache.
constexpr Work cache_penalty(int cells) { return cells > 1200 ? 3 : 1; }

template <class Item>
struct LineAllocator {
  using value_type = Item;
  static constexpr std::align_val_t kAlignment{64};

  Item* allocate(std::size_t count) {
    return static_cast<Item*>(::operator new(count * sizeof(Item), kAlignment));
  }
  void deallocate(Item* items, std::size_t /*count*/) { ::operator delete(items, kAlignment); }
  bool operator==(const LineAllocator&) const = default;
};

/// Lines of a stride each. Vectors that straddle cache lines would be much slower.
using CellLines = std::vector<std::int32_t, LineAllocator<std::int32_t>>;

class Board {
 public:
  /// For solutions below `upper_bound`. The network must outlive it. Throws Stopped.
  Board(const Network& network, const Columns& columns, Cost upper_bound, Effort& effort);

  static double bytes(int rows, int columns);

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  int exclusive() const { return exclusive_; }
  int stride() const { return stride_for(columns_); }
  int cell(int row, int column) const { return row * stride() + column; }
  int cells() const { return rows_ * stride(); }

  /// By cell; kBarred for one that is forbidden, or stands for no value.
  const std::int32_t* unary() const { return unary_.data(); }
  /// The costs of a cell together with each other one; 0 within its own row.
  const std::int32_t* pairs(int cell) const { return &pairs_[std::size_t{1} * cell * cells()]; }

  /// No cost has been rounded.
  bool is_exact() const { return shift_ >= 0; }
  /// The most that a solution below the upper bound can score; less than kBarred.
  Score limit(Cost upper_bound) const;
  /// The least that a solution with this score can cost. It must be within some limit.
  Cost cost_of(Score score) const;
  /// A new board for this upper bound would have a much finer scale.
  bool is_coarse_for(Cost upper_bound) const;

  /// Reports the solution that has these columns, if it is one.
  void offer(std::span<const int> column_of_row, Monitor& monitor) const;

 private:
  /// Sets the scale, and returns the least entry of each function.
  std::vector<Cost> choose_scale(Cost upper_bound, Effort& effort);
  Score scaled(Cost units) const { return shift_ >= 0 ? units << shift_ : units >> -shift_; }

  const Network* network_;
  int rows_;
  int columns_;
  int exclusive_;
  // A cost is base_ + unit_ * units, and its score is units * 2^shift_.
  Cost base_ = 0;
  Cost unit_ = 0;
  Cost most_units_ = 0;  // of any solution that is wanted
  int shift_ = 0;
  std::vector<int> value_at_;  // by cell, or -1
  CellLines unary_;
  CellLines pairs_;  // with a spare vector, for reads that begin in the last line
};

}  // namespace arbopt
