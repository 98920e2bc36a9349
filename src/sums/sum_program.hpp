// A sum that is ready to run: its steps, their sequence, the place of each table, and the cost.
//
// The variables of a cutset are in no table. The sum is taken for each case of their values, and
// only the tables that depend on the case are made again.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "eliminate/bucket_tree.hpp"
#include "sums/sum_steps.hpp"

namespace arbopt {

struct SumProgram {
  /// `cut` is in the numbers of `shape`. Unfinished if the run is stopped.
  SumProgram(const Hypergraph& shape, std::span<const int> order, std::vector<int> cut,
             bool with_marginals, Effort& effort);

  std::vector<int> cutset;
  bool wants_marginals;
  BucketTree tree;  ///< in which the cutset's variables have one value
  SumSteps steps;

  /// Tables, functions among them, in the sequence in which they are made.
  std::vector<int> made_once;
  std::vector<int> first_pass;
  std::vector<int> second_pass;  ///< with the totals
  std::vector<int> made_last;
  std::vector<std::size_t> offsets;  ///< by table, in bytes
  std::size_t arena_bytes = 0;

  double cases = 1;
  double work = 0;         ///< of all cases, on one thread
  double common_work = 0;  ///< of that, what does not grow with the cases
  double bytes = 0;        ///< for each thread that takes cases
};

}  // namespace arbopt
