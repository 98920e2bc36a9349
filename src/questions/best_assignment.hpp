// Sums lie below `solve`, so this is where a network of factors is handed to it.
#pragma once

#include "arbopt/model.hpp"
#include "run/settings.hpp"
#include "sums/bounded_sum.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

/// The same variables and factors.
Model model_of(FactorNetwork network);

/// Runs `solve` on one thread, for the given work or until the monitor stops it. It refers to the
/// settings and the monitor.
AssignmentFinder assignment_finder(const Settings& settings, SumMonitor& monitor);

}  // namespace arbopt
