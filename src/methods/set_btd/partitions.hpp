// The blocks of values that set-based search tries together, and the order of its steps.
#pragma once

#include <span>
#include <vector>

#include "arbopt/options.hpp"
#include "structure/tree_decomposition.hpp"

namespace arbopt {

class Partitions {
 public:
  /// A domain on which the options are silent starts whole, and `refine` may split it.
  Partitions(std::span<const int> sizes, const Options& options);

  int block_count(int variable) const;
  /// The values of one block, valid while this object is.
  std::span<const int> block(int variable, int index) const;

  /// Splits as many more of the cluster's domains into single values as are split already, and at
  /// least one. False if there is none that it may split.
  bool refine(const Cluster& cluster);

 private:
  enum class Kind : char { undecided, whole, singletons, listed };

  void leave_whole(double percent, std::uint64_t seed);

  std::span<const int> sizes_;
  std::vector<Kind> kinds_;
  std::vector<std::vector<std::vector<int>>> listed_;
  std::vector<int> naturals_;
};

/// Restrict a variable, then add the functions that this completes.
struct BranchStep {
  int variable = 0;
  std::vector<int> functions;
};

/// The steps of each cluster. Whole domains come first, so that all branches share their work.
std::vector<std::vector<BranchStep>> branch_steps(const Hypergraph& hypergraph,
                                                  const TreeDecomposition& decomposition,
                                                  const Partitions& partitions);

}  // namespace arbopt
