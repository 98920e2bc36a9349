#pragma once

#include "arbopt/solve.hpp"
#include "model/settings.hpp"

namespace arbopt {

/// Checks the options against the model, and fills in their defaults. Throws Error.
Settings settings_for(const Model& model, const Options& options, const Tuning& tuning);

Result solve(const Model& model, const Options& options, const Tuning& tuning);

}  // namespace arbopt
