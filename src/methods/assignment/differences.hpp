#pragma once

#include <optional>

#include "network/network.hpp"

namespace arbopt {

/// The network with a binary table for each pair of variables in an all-different, in place of the
/// propagator. Nothing if it has another kind of constraint, or the tables would take over `bytes`.
std::optional<Network> with_differences_as_tables(const Network& network, double bytes);

}  // namespace arbopt
