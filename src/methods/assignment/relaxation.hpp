// The bound: dual ascent on the first-level linearisation (Adams and Johnson). Each cell takes cost
// from its pairs with every other row and column, and a linear assignment of the cells adds it up.
//
// Hahn and Grant solve an assignment problem for every cell in each sweep. Here a cell only evens
// out soft minima, as in Sinkhorn's scaling: that fits vectors, and does not stall at a corner.
// Soft minima merely steer the duals. The bound is then computed from the duals in integers, in the
// manner of Gilmore and Lawler, and holds whatever they are.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/pair_kernel.hpp"
#include "methods/assignment/board.hpp"
#include "methods/assignment/linear_assignment.hpp"
#include "methods/assignment/remainder.hpp"
#include "run/monitor.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// One worker's room for bounding remainders. Its calls throw Stopped.
class Relaxation {
 public:
  Relaxation(const Board& board, Effort& effort, Isa isa);

  static double bytes(int rows, int columns);

  /// Turns to a remainder with at least one row, which the other calls then change.
  void load(Remainder& remainder);
  /// Raises the bound for some sweeps, and bars the cells that would take it past the limit.
  /// False if no solution is within the limit.
  bool tighten(int sweeps, double temperature, Score limit);

  /// By the last `tighten`: its bound, which may be below an earlier one, and that with a cell.
  Score bound() const { return bound_; }
  Score bound_with(int row, int column) const {
    return cell_bounds_[row * tables_.stride + column];
  }

  /// For each cell, at [row * stride + column], a guess at how much more than `bound_with` placing
  /// it would gain, up to a common factor. The relaxation lets each cell choose the others' cells
  /// to suit itself; this is what it would pay if they chose by their own bounds instead.
  const std::vector<float>& strains(Score limit);

  /// Passes on the counts since the last call.
  void count(Monitor& monitor);

 private:
  /// False if some row has none.
  bool list_live_cells();
  void assign_cells();

  const Board& board_;
  Effort& effort_;
  const PairKernels kernels_;
  Remainder* remainder_ = nullptr;
  PairTables tables_{};
  CellLines pairs_;
  CellLines from_column_t_;
  CellLines scratch_;
  std::vector<int> live_;
  std::vector<int> live_count_;
  Work row_work_ = 0;  // of a pass over the pairs of one row

  LinearAssignment assignment_;
  std::vector<std::int64_t> costs_;
  std::vector<Score> cell_bounds_;
  std::vector<float> chances_;
  std::vector<float> strains_;
  Score bound_ = 0;
  std::uint64_t sweeps_ = 0;
  std::uint64_t assignments_ = 0;
};

}  // namespace arbopt
