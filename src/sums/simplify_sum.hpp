// Reductions that keep a sum, and from which all marginals can be had again. Dominance and pruning
// by bounds do neither, so none of src/simplify applies. These do, until none is left:
//
// - A value goes if some factor is zero wherever it is taken (arc consistency).
// - A variable leaves a factor that is a product of a part on it and a part on the others.
// - A variable whose value another determines is replaced by that one, if no table grows.
// - For the sum alone, a variable in just one factor is summed out of it. What is left of a
//   conditional distribution is constant, so barren variables vanish one after the other.
#pragma once

#include <cstddef>
#include <vector>

#include "sums/factor_network.hpp"
#include "util/effort.hpp"

namespace arbopt {

enum class SumReductions {
  evidence,  ///< only the zeros of factors on one variable
  for_marginals,
  for_sum,
};

struct SimplifiedSum {
  /// With the same variables. One that is gone has one value, and is in no scope.
  FactorNetwork network;

  /// The variable had `size` values, and takes images[value that `source` has afterwards].
  struct Change {
    int variable = 0;
    int size = 0;
    int source = 0;
    std::vector<int> images;
  };
  std::vector<Change> changes;
  std::vector<int> summed_out;   ///< in that order
  std::size_t copied_bytes = 0;  ///< of new tables whose originals something else still holds

  /// From the marginals of `network` to those of the original. They are empty for a variable that
  /// was summed out, or replaced by one that was.
  std::vector<std::vector<double>> lift(std::vector<std::vector<double>> marginals) const;
};

/// The constant is -infinity if the sum is found to be zero. It ends early, with the same sum, if
/// the run is stopped, if its copies of shared tables fill `room` bytes, or if it has taken far
/// longer than a few passes over the tables would. Variables that are `maximised` are neither
/// summed out nor replaced by one that is summed.
SimplifiedSum simplify_sum(FactorNetwork network, SumReductions reductions, std::size_t room,
                           Effort& effort, std::vector<bool> maximised = {});

}  // namespace arbopt
