// The inner loops of a low-rank semidefinite relaxation. A *factor* has a unit vector in each of
// its columns, and its Gram matrix has their inner products. All sums run over eight lanes in one
// fixed order, so every instruction set gives the same bits.
#pragma once

#include "kernels/isa.hpp"

namespace arbopt {

/// A factor is `rank` rows of `width` floats, and a matrix is `width` such rows. Unused columns
/// hold zeros.
struct FactorShape {
  static constexpr int kRankUnit = 4;
  static constexpr int kWidthUnit = 8;
  static constexpr int kMostWidth = 2048;

  int rank = 0;
  int width = 0;
};

/// A cell of a matrix, or for `strongest_column` the first cell of a row.
struct SignedCell {
  int cell;
  float sign;
};

/// Inequalities of one length: the signed cells of the Gram matrix add up to `least` or more.
struct GramInequalities {
  const SignedCell* cells;  ///< `length` for each, all below the diagonal
  int length;               ///< 3, 10 or 21
  int count;
  float least;
  float penalty;
  const float* multipliers;
  float* next_multipliers;
};

struct GramKernels {
  /// On the diagonal, this hides a row's own column from `strongest_column`.
  static constexpr float kHidden = 1e6F;

  /// Unless `is_whole`, it leaves out most cells above the diagonal.
  void (*gram)(FactorShape shape, const float* factor, bool is_whole, float* gram);
  /// Sets the next multipliers, and subtracts each one's inequality so many times from `pulls`.
  /// Returns what that leaves out of the augmented Lagrangian.
  double (*press)(const GramInequalities& inequalities, const float* gram, float* pulls);
  /// `sum` becomes the symmetric `base` plus `pulls` and its transpose, and `pulls` becomes zero.
  void (*add_pulls)(int width, const float* base, float* pulls, float* sum);
  /// Splits each column of factor * matrix: `along` the factor's column, and `across` it.
  void (*gradient)(FactorShape shape, const float* factor, const float* matrix, float* along,
                   float* across);
  /// `to` becomes `from` + `step` * `direction`, with its columns scaled to length 1.
  void (*advance)(FactorShape shape, const float* from, float step, const float* direction,
                  float* to);
  void (*scale_columns)(FactorShape shape, float scale, const float* scales, float* factor);
  float (*dot)(FactorShape shape, const float* a, const float* b);
  /// `sum` becomes `a` + `scale` * `b`. It may be `a`.
  void (*add_scaled)(FactorShape shape, const float* a, float scale, const float* b, float* sum);
  /// Where the sum of the signed rows has the largest magnitude, to about three digits.
  int (*strongest_column)(int width, const float* matrix, const SignedCell* rows, int count);
};

namespace baseline {
extern const GramKernels kGramKernels;
}
namespace avx2 {
extern const GramKernels kGramKernels;
}
namespace avx512 {
extern const GramKernels kGramKernels;
}

/// With AVX-512 the compiler would fuse products and sums, which rounds differently.
inline const GramKernels& gram_kernels_for(Isa isa) {
  return isa == Isa::baseline ? baseline::kGramKernels : avx2::kGramKernels;
}

}  // namespace arbopt
