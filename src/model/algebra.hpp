// An algebra says how costs combine; smaller is always better. Every valuation is encoded in one
// of them, so a method that is written against `Value`, `zero`, `infinite` and `combine` takes all.
#pragma once

#include <algorithm>

#include "arbopt/model.hpp"

namespace arbopt {

/// The cost of a forbidden tuple inside the solver. Two of them add up without overflow.
inline constexpr Cost kInfinite = (Cost{1} << 62) - 1;

constexpr Cost saturating_add(Cost a, Cost b) { return std::min(a + b, kInfinite); }

struct SumAlgebra {
  using Value = Cost;
  static constexpr Value zero() { return 0; }
  static constexpr Value infinite() { return kInfinite; }
  static constexpr Value combine(Value a, Value b) { return saturating_add(a, b); }
};

struct MaxAlgebra {
  using Value = Cost;
  static constexpr Value zero() { return 0; }
  static constexpr Value infinite() { return kInfinite; }
  static constexpr Value combine(Value a, Value b) { return std::max(a, b); }
};

}  // namespace arbopt
