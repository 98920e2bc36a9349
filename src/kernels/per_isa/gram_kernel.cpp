#include "kernels/gram_kernel.hpp"

// Vectors wider than the registers pass only between functions of this file.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace arbopt::ARBOPT_ISA {
namespace {

constexpr int kLanes = FactorShape::kWidthUnit;
constexpr int kRows = FactorShape::kRankUnit;
using Floats = float __attribute__((vector_size(4 * kLanes)));
using Ints = int __attribute__((vector_size(4 * kLanes)));

Floats load(const float* from) {
  Floats lanes;
  __builtin_memcpy(&lanes, from, sizeof lanes);
  return lanes;
}

void store(float* to, const Floats& lanes) { __builtin_memcpy(to, &lanes, sizeof lanes); }

/// A product of two matrices. The right one and the result have rows of `width`.
struct Product {
  const float* left;
  int row_stride;
  int depth_stride;
  const float* right;
  int depth;
  int width;
  float* result;
};

template <int kVectors>
void multiply_tile(const Product& product, int row, int column) {
  Floats sums[kRows][kVectors] = {};
  const float* left = product.left + row * product.row_stride;
  const float* right = product.right + column;
  for (int k = 0; k < product.depth; ++k, left += product.depth_stride, right += product.width) {
#pragma GCC unroll 4
    for (int r = 0; r < kRows; ++r) {
#pragma GCC unroll 4
      for (int v = 0; v < kVectors; ++v)
        sums[r][v] += left[r * product.row_stride] * load(right + v * kLanes);
    }
  }
  float* const result = product.result + row * product.width + column;
#pragma GCC unroll 4
  for (int r = 0; r < kRows; ++r) {
#pragma GCC unroll 4
    for (int v = 0; v < kVectors; ++v) store(result + r * product.width + v * kLanes, sums[r][v]);
  }
}

/// Strip by strip, which keeps the right matrix in the cache. If `is_lower`, a strip starts at the
/// diagonal.
void multiply(const Product& product, int rows, bool is_lower) {
  for (int column = 0; column < product.width; column += 2 * kLanes) {
    for (int row = is_lower ? column : 0; row < rows; row += kRows) {
      if (column + kLanes < product.width) {
        multiply_tile<2>(product, row, column);
      } else {
        multiply_tile<1>(product, row, column);
      }
    }
  }
}

void gram(FactorShape shape, const float* factor, bool is_whole, float* result) {
  const auto [rank, width] = shape;
  multiply({factor, 1, width, factor, rank, width, result}, width, !is_whole);
}

template <int kLength>
double press_all(GramInequalities all, const float* gram, float* pulls) {
  const float half_inverse = 0.5F / all.penalty;
  double rest = 0;
  for (int i = 0; i < all.count; ++i) {
    const SignedCell* const cells = all.cells + i * kLength;
    float sum = 0;
#pragma GCC unroll 21
    for (int k = 0; k < kLength; ++k) sum += cells[k].sign * gram[cells[k].cell];
    const float before = all.multipliers[i];
    const float moved = before + all.penalty * (all.least - sum);
    const float after = moved > 0 ? moved : 0;
    all.next_multipliers[i] = after;
    rest += after * sum + (after - before) * (after + before) * half_inverse;
    if (after == 0) continue;
#pragma GCC unroll 21
    for (int k = 0; k < kLength; ++k) pulls[cells[k].cell] -= after * cells[k].sign;
  }
  return rest;
}

double press(const GramInequalities& all, const float* gram, float* pulls) {
  if (all.length == 3) return press_all<3>(all, gram, pulls);
  return all.length == 10 ? press_all<10>(all, gram, pulls) : press_all<21>(all, gram, pulls);
}

/// Three perfect shuffles of the rows.
void transpose(Floats (&tile)[kLanes]) {
#pragma GCC unroll 3
  for (int pass = 0; pass < 3; ++pass) {
    Floats mixed[kLanes];
#pragma GCC unroll 4
    for (int r = 0; r < kLanes / 2; ++r) {
      mixed[2 * r] = __builtin_shufflevector(tile[r], tile[r + 4], 0, 8, 1, 9, 2, 10, 3, 11);
      mixed[2 * r + 1] = __builtin_shufflevector(tile[r], tile[r + 4], 4, 12, 5, 13, 6, 14, 7, 15);
    }
#pragma GCC unroll 8
    for (int r = 0; r < kLanes; ++r) tile[r] = mixed[r];
  }
}

void add_pulls(int width, const float* base, float* pulls, float* sum) {
  for (int row = 0; row < width; row += kLanes) {
    for (int column = 0; column <= row; column += kLanes) {
      Floats tile[kLanes];
#pragma GCC unroll 8
      for (int r = 0; r < kLanes; ++r) {
        const int cell = (row + r) * width + column;
        tile[r] = load(pulls + cell);
        store(pulls + cell, Floats{});
        store(sum + cell, load(base + cell) + tile[r]);
      }
      transpose(tile);
      const float* const mirror = column == row ? sum : base;
#pragma GCC unroll 8
      for (int r = 0; r < kLanes; ++r) {
        const int cell = (column + r) * width + row;
        store(sum + cell, load(mirror + cell) + tile[r]);
      }
    }
  }
}

void gradient(FactorShape shape, const float* factor, const float* matrix, float* along,
              float* across) {
  const auto [rank, width] = shape;
  multiply({factor, width, 1, matrix, width, width, across}, rank, false);
  for (int column = 0; column < width; column += kLanes) {
    Floats sum{};
    for (int cell = column; cell < rank * width; cell += width)
      sum += load(factor + cell) * load(across + cell);
    store(along + column, sum);
    for (int cell = column; cell < rank * width; cell += width)
      store(across + cell, load(across + cell) - sum * load(factor + cell));
  }
}

void advance(FactorShape shape, const float* from, float step, const float* direction, float* to) {
  const auto [rank, width] = shape;
  for (int column = 0; column < width; column += kLanes) {
    Floats squares = Floats{} + 1e-20F;  // an unused column stays zero
    for (int cell = column; cell < rank * width; cell += width) {
      const Floats moved = load(from + cell) + step * load(direction + cell);
      store(to + cell, moved);
      squares += moved * moved;
    }
    Floats lengths{};
    for (int lane = 0; lane < kLanes; ++lane) lengths[lane] = __builtin_sqrtf(squares[lane]);
    const Floats scales = 1 / lengths;
    for (int cell = column; cell < rank * width; cell += width)
      store(to + cell, load(to + cell) * scales);
  }
}

void scale_columns(FactorShape shape, float scale, const float* scales, float* factor) {
  for (int row = 0; row < shape.rank; ++row, factor += shape.width) {
    for (int column = 0; column < shape.width; column += kLanes)
      store(factor + column, scale * load(scales + column) * load(factor + column));
  }
}

float dot(FactorShape shape, const float* a, const float* b) {
  Floats sums[kRows] = {};
  for (int cell = 0; cell < shape.rank * shape.width; cell += kRows * kLanes) {
#pragma GCC unroll 4
    for (int r = 0; r < kRows; ++r)
      sums[r] += load(a + cell + r * kLanes) * load(b + cell + r * kLanes);
  }
  const Floats lanes = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  float sum = 0;
  for (int lane = 0; lane < kLanes; ++lane) sum += lanes[lane];
  return sum;
}

void add_scaled(FactorShape shape, const float* a, float scale, const float* b, float* sum) {
#pragma GCC unroll 4
  for (int cell = 0; cell < shape.rank * shape.width; cell += kLanes)
    store(sum + cell, load(a + cell) + scale * load(b + cell));
}

/// Magnitudes compare as their bits do, and the lowest bits make way for the column.
int strongest_column(int width, const float* matrix, const SignedCell* rows, int count) {
  constexpr int kColumnBits = FactorShape::kMostWidth - 1;
  constexpr int kMagnitudeBits = 0x7fffffff & ~kColumnBits;
  constexpr int kHiddenBits = __builtin_bit_cast(int, GramKernels::kHidden / 2);
  Ints columns = {0, 1, 2, 3, 4, 5, 6, 7};
  Ints best{};
  for (int column = 0; column < width; column += kLanes, columns += kLanes) {
    Floats sum{};
    for (int r = 0; r < count; ++r) sum += rows[r].sign * load(matrix + rows[r].cell + column);
    const Ints magnitudes = __builtin_bit_cast(Ints, sum) & kMagnitudeBits;
    const Ints keys = (magnitudes | columns) & ((magnitudes - kHiddenBits) >> 31);
    best = keys > best ? keys : best;
  }
  int key = 0;
  for (int lane = 0; lane < kLanes; ++lane) key = best[lane] > key ? best[lane] : key;
  return key & kColumnBits;
}

}  // namespace

const GramKernels kGramKernels = {gram,          press, add_pulls,  gradient,        advance,
                                  scale_columns, dot,   add_scaled, strongest_column};

}  // namespace arbopt::ARBOPT_ISA
