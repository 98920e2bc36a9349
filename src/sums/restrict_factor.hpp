#pragma once

#include <span>
#include <vector>

#include "sums/factor_network.hpp"

namespace arbopt {

/// By variable, some of its values in ascending order. An empty list keeps them all.
using KeptValues = std::vector<std::vector<int>>;

/// The factor on these values, numbered anew from 0. A variable that keeps just one leaves the
/// scope, which may so become empty.
Factor restricted(const Factor& factor, std::span<const int> sizes, const KeptValues& kept);

}  // namespace arbopt
