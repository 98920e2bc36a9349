// The steps of a sum, and of all marginals, worked out on scopes alone.
//
// Messages flow to the roots as in bucket elimination. For marginals a second pass sends each
// bucket its outside, the sum over all that is not below it (Shafer and Shenoy). That divides
// nothing, so a message is read again only by its siblings, and along a chain it need not be kept.
// The marginals of all of a large message's variables are read at once, so few are kept for that.
//
// Under a cutset, a message that is the same in all cases gets one outside, the weighted total of
// those of the cases. So what lies below it is visited once in each pass.
#pragma once

#include <vector>

#include "eliminate/bucket_tree.hpp"
#include "eliminate/schedule.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// When a table is made.
enum class SumPhase : char {
  once,
  first_pass,   ///< for each case
  second_pass,  ///< for each case whose sum is not zero
  total,        ///< likewise, it grows by the case's sum times its first input over its second
  last,         ///< once, from totals
};

struct SumSteps {
  /// A step may also just multiply, and after the first pass it may eliminate any variables.
  Schedule schedule;
  int first_pass = 0;  ///< the number of its steps; the sum is the product of its constants
  std::vector<SumPhase> phases;  ///< by table
  /// By variable, a table on it alone that is in proportion to its marginal, or -1.
  std::vector<int> marginal_tables;
};

/// `phases` are those of the functions; by default all are made once. Unfinished if the run is
/// stopped.
SumSteps list_sum_steps(const BucketTree& tree, bool wants_marginals, Effort& effort,
                        std::vector<SumPhase> phases = {});

}  // namespace arbopt
