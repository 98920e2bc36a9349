#pragma once

#include <span>

#include "arbopt/model.hpp"
#include "structure/graph.hpp"

namespace arbopt {

/// The shape of a model as it is written.
Hypergraph shape_of(const Model& model);

/// Throws Error unless the order lists each variable once.
void check_order(std::span<const int> order, int variable_count);

}  // namespace arbopt
