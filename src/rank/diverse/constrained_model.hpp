#pragma once

#include <vector>

#include "arbopt/evaluate.hpp"
#include "rank/diverse/distances.hpp"

namespace arbopt {

/// The model with a constraint for each distance. Its solutions are in the same order, but may have
/// other objectives. `optimum` is that of the model.
Model with_distance_constraints(const Model& model, Valuation valuation, const Objective& optimum,
                                const Distances& distances);

}  // namespace arbopt
