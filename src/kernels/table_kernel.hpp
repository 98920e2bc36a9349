// The inner loop of elimination: combine several tables and keep the least over some variables,
// or their sum, without ever storing the joined table.
//
// All tables list their variables in one order, so the cells that a vector of the result needs from
// an input lie within one vector of that input. One load and one shuffle fetch them, whatever the
// domain sizes are and whichever variables the input lacks. The kernels for doubles can also gather
// cells that lie further apart, so they may eliminate the fastest variables too.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "kernels/isa.hpp"

namespace arbopt {

enum class Combination { sum, max };
/// For doubles: what is done with the products, of plain factors or of their logarithms.
enum class Semiring { sum_product, max_product, log_sum_product, log_max_product };

template <class Cell>
using LaneOffset = std::conditional_t<std::is_integral_v<Cell>, Cell, std::int64_t>;

/// The cell that forbids. Sums saturate at it; wider cells keep a bit spare to do so cheaply.
template <class Cell>
inline constexpr Cell kInfiniteCell = (Cell{1} << (8 * sizeof(Cell) - 2)) - 1;
template <>
inline constexpr std::int16_t kInfiniteCell<std::int16_t> = 0x7fff;

/// A kernel may read this many bytes past the end of a table.
inline constexpr std::size_t kTablePadding = 64;
/// The number of rows of a block is a multiple of this; the last row may be repeated.
inline constexpr int kRowsAtOnce = 4;

/// A piece of the result: rows of `width` cells, each the least of several terms. In table t, lane
/// l of row r and term k is at starts[t] + row_offsets[t][r] + term_offsets[t][k] + lanes[t][l].
template <class Cell>
struct TableBlock {
  int inputs = 0;            ///< tables that are combined
  bool has_shift = false;    ///< one more follows, whose signed cells are added to finite sums
  bool accumulates = false;  ///< what the result already holds is one more term
  int width = 0;
  int rows = 0;
  int terms = 0;
  const Cell* const* starts = nullptr;
  const LaneOffset<Cell>* lanes = nullptr;  ///< a full vector for each table
  const std::size_t* row_offsets = nullptr;
  const std::size_t* term_offsets = nullptr;
  Cell* result = nullptr;
  const std::size_t* result_offsets = nullptr;  ///< by row, ascending and without gaps
};

template <class Cell>
struct TableKernel {
  int lanes = 0;
  void (*run)(const TableBlock<Cell>&) = nullptr;
};

// The templates are defined for signed cells of 16, 32 and 64 bits.
namespace baseline {
template <class Cell>
TableKernel<Cell> table_kernel(Combination combination);
TableKernel<double> real_kernel(Semiring semiring);
}  // namespace baseline
namespace avx2 {
template <class Cell>
TableKernel<Cell> table_kernel(Combination combination);
TableKernel<double> real_kernel(Semiring semiring);
}  // namespace avx2
namespace avx512 {
template <class Cell>
TableKernel<Cell> table_kernel(Combination combination);
TableKernel<double> real_kernel(Semiring semiring);
}  // namespace avx512

template <class Cell>
TableKernel<Cell> table_kernel(Isa isa, Combination combination) {
  if (isa == Isa::avx512) return avx512::table_kernel<Cell>(combination);
  if (isa == Isa::avx2) return avx2::table_kernel<Cell>(combination);
  return baseline::table_kernel<Cell>(combination);
}

inline TableKernel<double> real_kernel(Isa isa, Semiring semiring) {
  if (isa == Isa::avx512) return avx512::real_kernel(semiring);
  if (isa == Isa::avx2) return avx2::real_kernel(semiring);
  return baseline::real_kernel(semiring);
}

}  // namespace arbopt
