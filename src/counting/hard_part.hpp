// What counts as forbidden when solutions are counted.
#pragma once

#include "arbopt/model.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// A model on the same variables, without a bound, whose classical valuation forbids:
/// - what the original forbids outright;
/// - each cost that reaches the original's bound alone, however much the other functions take off.
/// Functions that forbid nothing are left out. Throws Stopped.
Model hard_part(const Model& model, Effort& effort);

}  // namespace arbopt
