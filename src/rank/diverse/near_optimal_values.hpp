// Dead-end elimination with a margin (Goldstein's test, with an energy window). If a value always
// costs at least the margin more than another, then a solution that has it is at least that much
// above the optimum, whether or not the other value would keep the distances.
#pragma once

#include "simplify/live_values.hpp"

namespace arbopt {

/// Has the values of all solutions that cost less than `margin` more than the optimum. Each value
/// is compared with that of `optimum`. Throws Stopped.
LiveValues near_optimal_values(const Network& network, const Assignment& optimum, Cost margin,
                               Effort& effort);

}  // namespace arbopt
