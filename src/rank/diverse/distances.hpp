#pragma once

#include <vector>

#include "arbopt/model.hpp"

namespace arbopt {

/// What a solution must differ from, and by how much.
struct Distances {
  struct Other {
    Assignment values;  ///< -1 for a value that the network has lost
    int least = 1;      ///< of the counted variables must differ
  };

  std::vector<Other> others;
  std::vector<bool> is_counted;
};

}  // namespace arbopt
