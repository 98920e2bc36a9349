// Cuts a projection into blocks for a vector kernel. The fastest variables fill the lanes, the next
// kept ones number the rows of a block, the fastest eliminated ones number its terms, and an
// odometer turns the rest. Each input is read once and in order, a few streams at a time.
#pragma once

#include <span>

#include "eliminate/projector.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// `variables` are all those of the projection, and unless the cells are doubles it keeps the first
/// of them.
template <class Cell>
void run_blocks(const Projection<Cell>& projection, std::span<const int> variables,
                std::span<const int> sizes, TableKernel<Cell> kernel, Crew& crew, Effort& effort);

}  // namespace arbopt
