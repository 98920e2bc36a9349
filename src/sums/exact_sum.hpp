// Runs the program of a sum. Threads take a case each if there are many, and else share each step.
#pragma once

#include <cmath>
#include <functional>
#include <vector>

#include "run/settings.hpp"
#include "sums/factor_network.hpp"
#include "sums/sum_monitor.hpp"
#include "sums/sum_program.hpp"

namespace arbopt {

/// Over the cases that were finished, so a lower bound unless it is complete.
struct ExactSum {
  bool is_complete = false;
  double log_sum = -HUGE_VAL;  ///< with the network's constant
  /// By variable and value, if the program has them, and the sum is complete and not zero.
  std::vector<std::vector<double>> marginals;
};

/// Hears the logarithm of the sum so far, and how many cases that has. False gives up the rest.
using CaseListener = std::function<bool(double log_sum, double finished)>;

/// `program` is for the network's hypergraph.
ExactSum exact_sum(const FactorNetwork& network, const SumProgram& program,
                   const Settings& settings, SumMonitor& monitor, const CaseListener& on_case = {});

}  // namespace arbopt
