#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/table_kernel.hpp"

namespace arbopt {

/// The logarithm of the sum of two numbers that are given as logarithms.
inline double log_of_sum(double a, double b) {
  const auto [smaller, larger] = std::minmax(a, b);
  return smaller == -HUGE_VAL ? larger : larger + std::log1p(std::exp(smaller - larger));
}

/// Products of doubles, for a Projector. As for costs, `zero` changes nothing and `infinite`
/// forbids; `project` takes the place of the minimum.
template <Semiring kWhich>
struct RealAlgebra {
  using Value = double;
  static constexpr Semiring kSemiring = kWhich;
  static constexpr bool kIsLog =
      kWhich == Semiring::log_sum_product || kWhich == Semiring::log_max_product;

  static constexpr Value zero() { return kIsLog ? 0 : 1; }
  static constexpr Value infinite() { return kIsLog ? -HUGE_VAL : 0; }
  static constexpr Value combine(Value a, Value b) { return kIsLog ? a + b : a * b; }
  static Value project(Value a, Value b) {
    if constexpr (kWhich == Semiring::sum_product) return a + b;
    if constexpr (kWhich == Semiring::log_sum_product) return log_of_sum(a, b);
    return std::max(a, b);
  }
};

}  // namespace arbopt
