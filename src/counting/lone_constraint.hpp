// Parts that consist of one constraint, which a formula or a small table counts faster than search.
#pragma once

#include <optional>

#include "counting/residual.hpp"

namespace arbopt {

/// For a part with one function: the number of its assignments that cost nothing. Nothing unless it
/// is a clause, or a native constraint whose table fits in `room` bytes. Throws Stopped.
std::optional<Natural> count_lone_constraint(CountedPart part, const Residual& residual,
                                             const CountedNetwork& counted, const Engine& engine,
                                             std::size_t room, Effort& effort);

}  // namespace arbopt
