// Finds the all-different that binary tables spell out. A column is a set of values, of different
// variables, of which a solution can have only one.
#pragma once

#include <cstddef>
#include <vector>

#include "network/network.hpp"
#include "util/effort.hpp"

namespace arbopt {

struct Columns {
  /// So many columns hold at most one variable each. The values outside them are put in further
  /// columns, which any number of variables may share.
  int exclusive = 0;
  int count = 0;
  std::vector<std::vector<int>> of;  ///< for each variable and value; distinct within a variable
  double coverage = 0;               ///< the part of all values that is in exclusive columns
};

/// For solutions below `upper_bound`. Throws Stopped.
Columns find_columns(const Network& network, Cost upper_bound, Effort& effort);

}  // namespace arbopt
