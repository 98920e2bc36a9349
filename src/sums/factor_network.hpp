// A model as sums see it. Its entries are the natural logarithms of factors, which are never
// rounded to integers; -infinity forbids. No scope is empty or repeats a variable.
#pragma once

#include <vector>

#include "network/network.hpp"

namespace arbopt {

using Factor = BasicCostFunction<double>;

struct FactorNetwork {
  std::vector<int> sizes;  ///< of the domains; each at least 1
  std::vector<Factor> functions;
  double log_constant = 0;

  int variable_count() const { return static_cast<int>(sizes.size()); }
};

}  // namespace arbopt
