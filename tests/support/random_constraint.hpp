#pragma once

#include "support/random_problem.hpp"

namespace arbopt::testing {

/// Adds a few constraints of every rule, hard and soft, some on scopes that repeat a variable. Most
/// tables lose their forbidden entries, so that the constraints decide what is allowed.
void add_random_constraints(Rng& rng, Problem& problem);

}  // namespace arbopt::testing
