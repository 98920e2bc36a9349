// Chooses how to count. Elimination on whole tables has a known cost, and runs at once if that is
// small. Otherwise search and sparse elimination, whose costs nobody knows, take turns with growing
// budgets, until one of them ends or whole tables have become the better bet.
#pragma once

#include <optional>
#include <string>

#include "counting/counted_network.hpp"
#include "run/settings.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

/// Every value gives right answers.
struct CountPolicy {
  /// The budget of a first turn, and of the search for a first order.
  Work brief_work = 20'000'000;
  /// Whole tables run in place of a turn whose budget is this share of their work.
  double turn_share = 0.125;
  /// No machine stores tables of more than 2^this cells, so no schedule is made for them.
  double most_table_bits = 44;
  /// The search follows the order if its tables have at most this share of the bits of all
  /// assignments. Beyond that, parts hardly ever split or recur, and propagation matters more.
  double narrow_share = 0.2;
  /// The same for sparse elimination to get turns.
  double sparse_share = 0.35;
};

struct ExactCount {
  std::string digits;
  double logarithm = 0;
};

/// Nothing if a limit comes first. The monitor then has the bounds that are known.
std::optional<ExactCount> count_network(CountedNetwork counted, const CountPolicy& policy,
                                        const Settings& settings, const Stopwatch& stopwatch,
                                        SumMonitor& monitor);

}  // namespace arbopt
