// Shifting between binary regions cannot see that a cycle is frustrated, which is all that makes a
// spin glass hard. Regions on the triangles of its short cycles let it (after Sontag, Meltzer,
// Globerson, Jaakkola and Weiss). A cycle is cut into the triangles that eliminating it would make,
// so no context grows. For an optimum methods/cycles is far stronger, but rankings have only this.
#pragma once

#include <span>

#include "eliminate/regions.hpp"
#include "run/tuning.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// Adds regions of zeros, of at most about `most_cells` in all.
void add_cycle_regions(Regions& regions, std::span<const int> sizes, std::size_t most_cells,
                       const Tuning& tuning, Effort& effort);

}  // namespace arbopt
