// Elimination wants dense tables. A small sparse one is expanded. A large one is rewritten, by way
// of the trie of its tuples, with helper variables that its own determine: either a chain that
// walks down the trie, or one hub that names the node where the walk ends.
#pragma once

#include <cstddef>

#include "sums/factor_network.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// Tables stay sparse if they are large in every form, or once the new ones fill `room` bytes.
/// `small_cells` is as in EncodingOptions. Throws Stopped.
void make_factors_dense(FactorNetwork& network, std::size_t small_cells, std::size_t room,
                        Effort& effort);

}  // namespace arbopt
