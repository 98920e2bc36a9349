#pragma once

#include <cmath>

namespace arbopt {

/// The logarithms of factors, for encoding a sum. No method minimises in this algebra.
struct LogProductAlgebra {
  using Value = double;
  static constexpr Value zero() { return 0; }
  static constexpr Value infinite() { return -HUGE_VAL; }
  static constexpr Value combine(Value a, Value b) { return a + b; }
};

}  // namespace arbopt
