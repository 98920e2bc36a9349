// An order in which neighbours are close, as the pixels of an image or the tasks of a day are in
// most files. Cost moves far in one pass along such an order, and few variables reach past any
// place in it.
#pragma once

#include <optional>
#include <vector>

#include "structure/graph.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// Starts from a sweep, and moves each variable to the mean place of its neighbours a few times.
/// Nothing unless that makes the edges less than half as long as the graph's own numbering does.
std::optional<std::vector<int>> better_line_order(const Hypergraph& hypergraph, Effort& effort);

}  // namespace arbopt
