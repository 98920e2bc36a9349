// A SpinForm has forbidden pairs only as heavy weights. The search also wants them by name: to
// propagate them, and to keep those weights from drowning the others in the relaxation.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "network/network.hpp"
#include "simplify/spin_form.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// A spin, or its opposite.
struct SignedSpin {
  int spin;
  int sign;  ///< 1 or -1

  bool operator==(const SignedSpin&) const = default;
};

/// No solution that beats the upper bound has all three members equal.
struct Exclusion {
  std::array<SignedSpin, 3> members;
  Cost weight;  ///< about what the form charges if they are
};

struct SpinProblem {
  /// Nothing unless the network has a SpinForm.
  static std::optional<SpinProblem> of(const Network& network, Cost upper_bound, Effort& effort);

  SpinForm form;
  std::vector<Exclusion> exclusions;
};

}  // namespace arbopt
