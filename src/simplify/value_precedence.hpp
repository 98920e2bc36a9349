// Of the solutions that differ only by interchangeable values, keeps those in which the values
// first appear in ascending order along a few central variables (the value precedence of Law and
// Lee). That keeps an optimum, but not the runners-up.
#pragma once

#include <span>

#include "network/network.hpp"
#include "simplify/interchangeable_values.hpp"

namespace arbopt {

/// Adds functions that only forbid. None has over `most_cells`, unless it is unary.
void add_value_precedence(Network& network, std::span<const InterchangeableValues> classes,
                          std::size_t most_cells);

}  // namespace arbopt
