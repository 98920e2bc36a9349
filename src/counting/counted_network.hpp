// What is counted: the assignments of a network that cost less than its top. None costs less than
// top - 1, so these are its optima, and in a network of hard constraints alone its solutions.
#pragma once

#include <cstdint>
#include <vector>

#include "network/network.hpp"

namespace arbopt {

/// In a domain that was cut, the value that stands for several of the model's.
struct Representative {
  int value = 0;
  int others = 0;  ///< how many more it stands for
};

struct CountedNetwork {
  Network network;
  std::vector<Representative> representatives;  ///< by variable
  std::vector<int> order;                       ///< of elimination, if the user gave one

  /// What the functions of a counted assignment cost together.
  Cost target() const { return network.top - 1 - network.constant; }
  /// Whether any entry but 0 forbids.
  bool is_hard() const { return target() == 0; }

  /// The number of the model's values that a value, or a whole domain, stands for.
  std::uint64_t weight(int variable, int value) const {
    return 1 + (value == representatives[variable].value ? representatives[variable].others : 0);
  }
  std::uint64_t weight(int variable) const {
    return network.sizes[variable] + representatives[variable].others;
  }
};

}  // namespace arbopt
