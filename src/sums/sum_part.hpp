// The sum of a network is the product of those of its components, which are taken one by one, so
// that the cases of one are not multiplied by those of another.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "sums/factor_network.hpp"

namespace arbopt {

/// Some variables of a network, numbered anew, with all their factors and no constant.
struct SumPart {
  std::vector<int> variables;  ///< their old numbers
  FactorNetwork network;
  std::vector<int> order;        ///< of elimination; empty until one is given or found
  double ordering_work = 0;      ///< spent on that so far
  double rough_work = HUGE_VAL;  ///< a guess at the exact sum's, from the order
};

/// The parts hold all variables that have several values or a factor. Tiny components share the
/// first part. With an `order` there is just one part, which follows it.
std::vector<SumPart> split_sum(const FactorNetwork& network, std::span<const int> order);

/// The parts as one, which has an order if they all have.
SumPart joined(std::span<const SumPart> parts);

}  // namespace arbopt
