#include "methods/semidefinite/certificate.hpp"

#include <array>
#include <cmath>

namespace arbopt {
namespace {

double inner_product(const double* a, const double* b, int size) {
  std::array<double, 4> sums{};
  int i = 0;
  for (; i + 4 <= size; i += 4) {
    for (int lane = 0; lane < 4; ++lane) sums[lane] += a[i + lane] * b[i + lane];
  }
  for (; i < size; ++i) sums[0] += a[i] * b[i];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

}  // namespace

// With u = 2^-53 and n spins: each entry, and the bound, is a sum with at most cuts + n + 8
// roundings, so together they err by about so many times u times the magnitude. The factors are
// exact for a matrix whose entry (i, j) is off by about (n + 2) u sqrt(d_i d_j), which moves an
// energy by at most n (n + 2) u times the trace. The margin is eight times the sum of both.
DualCertificate::DualCertificate(const MergedForm& form, std::span<const OddCut> cuts,
                                 std::span<const float> diagonal, double unit, Effort& effort)
    : spins_(form.spins()),
      unit_(unit),
      effort_(effort),
      matrix_(static_cast<std::size_t>(spins_) * spins_),
      factor_(matrix_.size()),
      relative_error_(0x1p-50 * static_cast<double>(spins_ * (spins_ + 3) + cuts.size() + 8)) {
  for (int row = 0; row < spins_; ++row) {
    for (int column = 0; column < row; ++column) {
      const double entry = static_cast<double>(form.couplings_of(row)[column]) / unit;
      matrix_[row * spins_ + column] = entry;
      magnitude_ += std::abs(entry);
    }
    matrix_[row * spins_ + row] = -diagonal[row];
    unshifted_bound_ += static_cast<double>(diagonal[row]) / 2;
    magnitude_ += std::abs(diagonal[row]);
  }
  for (const OddCut& cut : cuts) {
    const double multiplier = cut.multiplier;
    if (!(multiplier > 0)) continue;
    cut.for_each_pair(
        [&](int high, int low, int sign) { matrix_[high * spins_ + low] -= sign * multiplier; });
    unshifted_bound_ += multiplier * cut.least();
    magnitude_ += multiplier * (cut.pairs() - cut.least());
  }
  effort.spend_or_throw(2 * spins_ * spins_ + 20 * std::ssize(cuts));
}

bool DualCertificate::proves_above(Cost energy) {
  const double wanted = static_cast<double>(energy) / unit_;
  const double spare = unshifted_bound_ - wanted;
  // The shift adds less than twice `spare` to the trace.
  const double margin = relative_error_ * (magnitude_ + std::abs(wanted) + 2 * std::abs(spare));
  return std::isfinite(margin) && spare > margin && can_factorise(2 * (spare - margin) / spins_);
}

bool DualCertificate::can_factorise(double shift) {
  for (int column = 0; column < spins_; ++column) {
    const double* const pivot_row = &factor_[column * spins_];
    const double square =
        matrix_[column * spins_ + column] + shift - inner_product(pivot_row, pivot_row, column);
    if (!(square > 0)) return false;
    const double pivot = std::sqrt(square);
    for (int row = column + 1; row < spins_; ++row) {
      double* const own = &factor_[row * spins_];
      own[column] =
          (matrix_[row * spins_ + column] - inner_product(own, pivot_row, column)) / pivot;
    }
    effort_.spend_or_throw((spins_ - column) * (6 + column / 3));
  }
  return true;
}

}  // namespace arbopt
