// Chooses the cutset of an exact sum. Conditioning on a variable of the largest tables shrinks
// them, at the price of making the others again for each value. It is needed where the tables do
// not fit, and it pays where they then stay in the caches and touch fewer fresh pages.
#pragma once

#include <cmath>
#include <optional>

#include "structure/ordering.hpp"
#include "sums/sum_program.hpp"

namespace arbopt {

struct SumLimits {
  double bytes = HUGE_VAL;
  double work = HUGE_VAL;
  bool may_reorder = true;  ///< what a cutset leaves
};

/// The program of least work that was found from this order. Nothing if none is within the
/// limits, or if the run is stopped.
std::optional<SumProgram> plan_sum(const Hypergraph& shape, const Ordering& ordering,
                                   bool wants_marginals, SumLimits limits, Effort& effort);

}  // namespace arbopt
