// Sweeps of growing width, on tables that grow with the work that the sweeps take, until one drops
// nothing that could be wanted.
#pragma once

#include <vector>

#include "rank/side_costs.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"

namespace arbopt {

/// For a series of networks with the same scopes and no native constraints. It remembers the order,
/// and how large the tables had to be.
class Sweeper {
 public:
  /// For each admitted solution below the upper bound, it reports one that is no worse in the cost
  /// or any side cost. Its bounds say up to which cost it has done so. Throws Stopped.
  void run(const Network& network, SideCosts& side_costs, const Settings& settings,
           Monitor& monitor);

 private:
  std::vector<int> order_;
  double order_work_ = 0;  ///< that has gone into it
  double table_work_ = 0;
};

}  // namespace arbopt
