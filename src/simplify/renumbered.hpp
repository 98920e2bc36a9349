#pragma once

#include <vector>

#include "network/network.hpp"
#include "run/forwarding_monitor.hpp"

namespace arbopt {

/// A network of tables with its variables in another order, and the monitor for a method on it.
class Renumbered final : public ForwardingMonitor {
 public:
  /// `originals` has the old number of each variable.
  Renumbered(const Network& network, std::vector<int> originals, Monitor& outer);

  const Network& network() const { return network_; }

  Assignment best_solution() const override { return renumber(outer().best_solution()); }
  void report_solution(const Assignment& solution, Cost cost) override;

 private:
  std::vector<int> renumber(const std::vector<int>& by_variable) const;

  const std::vector<int> originals_;
  Network network_;
};

}  // namespace arbopt
