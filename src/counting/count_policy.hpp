#pragma once

#include "util/effort.hpp"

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

}  // namespace arbopt
