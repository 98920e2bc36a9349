// `count` for a model of costs.
#pragma once

#include "arbopt/sums.hpp"
#include "counting/count_network.hpp"
#include "run/tuning.hpp"

namespace arbopt {

/// Optima are those of Options::valuation, which may be any that suits costs.
SumResult count_solutions(const Model& model, const Options& options, Counted counted,
                          const Tuning& tuning);

}  // namespace arbopt
