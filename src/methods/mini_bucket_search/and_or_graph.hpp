// What all threads of an AND/OR search have in common: the tree, the cache, and the record of who
// searches what.
#pragma once

#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include <cstdint>
#include <mutex>
#include <vector>

#include "eliminate/mini_buckets.hpp"
#include "methods/mini_bucket_search/context_cache.hpp"

namespace arbopt {

/// Divides a pass among threads. The stem leads from the root to ever the largest child. Each
/// thread walks its top for itself, and searches below it only where it is the first to come.
class Claims {
 public:
  /// With one thread there is no stem.
  Claims(const BucketTree& tree, int threads);

  /// Whether a walk leaves out part of what lies below this variable.
  bool is_above_cut(int variable) const { return depth_of_[variable] < cut_; }
  bool is_at_cut(int variable) const { return depth_of_[variable] == cut_; }
  /// True if the subproblem at the cut, under this assignment of the stem, is the caller's.
  bool claim(std::span<const int> assignment);
  /// Between passes. Moves the cut to the first place that gives each thread many subproblems, by
  /// how often all walks together came to each variable in the last pass.
  void renew(absl::FunctionRef<std::uint64_t(int variable)> visits);

 private:
  std::span<const int> sizes_;
  std::size_t threads_;
  std::vector<int> stem_;
  std::vector<int> depth_of_;  // by variable, and the root last; beyond any cut if off the stem
  int cut_ = -1;
  std::mutex mutex_;
  absl::flat_hash_set<std::uint64_t> taken_;
};

struct AndOrGraph {
  AndOrGraph(const MiniBucketBound& mini_buckets, std::size_t cache_bytes, int threads);

  int parent(int variable) const {
    return tree.parent[variable] < 0 ? root : tree.parent[variable];
  }

  const MiniBucketBound& bound;
  const BucketTree& tree;
  int root;  ///< above all real variables, with one value
  Lists children;
  Lists contexts;
  std::vector<std::uint64_t> key_bases;  ///< by variable; 0 if it is not cached
  ContextCache cache;
  Claims claims;

 private:
  void order_children();
  void assign_keys();
};

}  // namespace arbopt
