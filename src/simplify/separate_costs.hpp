// Tools that have preprocessed a problem leave unary costs inside its binary tables, where they
// hide clauses, conflicts and all-differents. A table whose allowed entries are a cost for the row
// plus a cost for the column gives those costs back, and only forbids from then on.
#pragma once

#include <optional>

#include "network/network.hpp"
#include "util/effort.hpp"

namespace arbopt {

struct Separated {
  Network network;
  Cost offset = 0;  ///< each solution costs this much more, so that no cost is negative
};

/// Nothing if no table is of that kind, if the copy would take over `room` bytes, or after a stop.
std::optional<Separated> separate_costs(const Network& network, std::size_t room, Effort& effort);

}  // namespace arbopt
