// Values that can trade places in all variables of one domain size at once, and leave every
// assignment its cost: colours, identical machines or bins, the two sides of a cut.
#pragma once

#include <vector>

#include "network/network.hpp"
#include "util/effort.hpp"

namespace arbopt {

struct InterchangeableValues {
  int domain_size = 0;
  std::vector<int> values;  ///< ascending, and at least two
};

/// A swap may turn a function into another on the same variables, as it does with the capacities of
/// bins. The search has a budget of a few passes over the network, and may miss some values.
std::vector<InterchangeableValues> find_interchangeable_values(const Network& network,
                                                               Effort& effort);

}  // namespace arbopt
