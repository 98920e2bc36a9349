// Dynamic programming over sets of non-dominated totals, as in Rollon and Larrosa's multi-objective
// bucket elimination. It goes from the root down, though, so that a mini-bucket bound can tell what
// the rest will cost, and only the few table cells near the optimum ever get a set.
//
// A label is a partial assignment. Its state is the values that later functions still read. Of two
// labels with one state, the one that is no better in the cost or any side cost is dropped.
#pragma once

#include <cstddef>

#include "eliminate/mini_buckets.hpp"
#include "rank/side_costs.hpp"
#include "run/monitor.hpp"

namespace arbopt {

/// Keeps the `width` cheapest labels at each variable, or as many as fit the memory. Reports all
/// solutions that it reaches, and then the least bound that it dropped for lack of width. Returns
/// false if no greater width would fit. Throws Stopped.
bool sweep_once(const Network& network, const MiniBucketBound& bound, SideCosts& side_costs,
                std::size_t width, std::size_t memory_bytes, Monitor& monitor, Effort& effort);

}  // namespace arbopt
