// The inner loops of the assignment bound; methods/assignment/relaxation.hpp has the idea. A cell
// (i, j) puts row i in column j. Each loop treats all the cells of one row, a lane for each.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/isa.hpp"

namespace arbopt {

/// Strides are a multiple of this.
inline constexpr int kCellLanes = 8;
/// Costs lie between zero and this, which stands for "forbidden".
inline constexpr std::int32_t kBarred = 1 << 28;
/// No dual is further from zero, so a cost less four duals, or the gap between two such, fits.
inline constexpr std::int32_t kLargestDual = 1 << 26;
inline constexpr std::int32_t kHottest = 1 << 22;

/// The reduced cost of cells (i, j) and (k, l) together is their pair cost, less what each has
/// taken from the other's row and from the other's column. The last index has `stride` entries.
struct PairTables {
  int rows;  ///< at least 2
  int columns;
  int exclusive;  ///< the columns before this hold at most one row
  int stride;
  bool is_square;               ///< every column holds a row; if not, no column dual is positive
  const std::int32_t* unary;    ///< [i][j]
  const std::int32_t* pairs;    ///< [i][k][l][j]
  const int* live;              ///< [k][.]: the columns that row k can take; at least one
  const int* live_count;        ///< [k]
  std::int32_t* from_row;       ///< [i][k][j]: what (i, j) has taken from row k
  std::int32_t* from_column;    ///< [i][l][j]: what (i, j) has taken from column l; 0 if l is j
  std::int32_t* from_column_t;  ///< [i][j][l]: the same
  std::int32_t* scratch;        ///< for (rows + 2 * columns + 1) * stride entries
};

/// Moves the duals of the row's cells so that each sees the same soft minimum in every other row
/// and column, and `step` times as far. The temperature is from 1 to kHottest.
using BalanceRow = void(const PairTables& tables, int row, std::int32_t temperature, float step);

/// Writes for each cell twice a cost, such that those of a solution's cells add up to no more than
/// the solution costs. It is exact arithmetic, and holds whatever the duals are.
using BoundRow = void(const PairTables& tables, int row, std::int64_t* doubled);

/// Writes for each cell what its pairs would cost beyond the least, each cut to `dearest`, if the
/// other rows took their cells by these chances, which are indexed [k][l].
using StrainRow = void(const PairTables& tables, int row, const float* chances,
                       std::int32_t dearest, float* strains);

/// Columns that are next to each other on the board, and within one group of kCellLanes here.
struct ColumnRun {
  int to;    ///< the first of the group
  int from;  ///< the board's column for that, if it were in the run
  std::int32_t mask[kCellLanes];
};

/// Copies the runs, which are in order, of a line of each of the rows. Those of `from` are found by
/// `starts`, and those of `to` are `step` apart. It may read a vector past the end of a line.
using PackLines = void(const std::int32_t* from, const int* starts, int rows, const ColumnRun* runs,
                       int run_count, std::int32_t* to, std::ptrdiff_t step);

/// Takes one line of costs out of the sums and puts another in, each cost cut to `dearest`.
using ExchangeCosts = void(std::int32_t* sums, const std::int32_t* out, const std::int32_t* in,
                           int count, std::int32_t dearest);

struct PairKernels {
  BalanceRow* balance;
  BoundRow* bound;
  StrainRow* strain;
  PackLines* pack;
  ExchangeCosts* exchange;
};

namespace baseline {
PairKernels pair_kernels();
}
namespace avx2 {
PairKernels pair_kernels();
}
namespace avx512 {
PairKernels pair_kernels();
}

/// Rows are too short for wider vectors than those of AVX2.
inline PairKernels pair_kernels_for(Isa isa) {
  return isa == Isa::baseline ? baseline::pair_kernels() : avx2::pair_kernels();
}

}  // namespace arbopt
