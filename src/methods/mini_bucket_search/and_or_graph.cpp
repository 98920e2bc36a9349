#include "methods/mini_bucket_search/and_or_graph.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "structure/pseudo_tree.hpp"

namespace arbopt {
namespace {

constexpr double kFirstCutBits = 10;
/// An assignment of the stem is named by one word.
constexpr double kMostStemBits = 62;
constexpr std::size_t kClaimsForEachThread = 100;
/// Past this many, threads repeat each other's work and stay within their memory.
constexpr std::size_t kMostClaims = 1 << 17;

}  // namespace

Claims::Claims(const BucketTree& tree, int threads)
    : sizes_(tree.shape.sizes),
      threads_(threads),
      depth_of_(tree.variable_count() + 1, std::numeric_limits<int>::max()) {
  if (threads == 1 || tree.variable_count() == 0) return;
  depth_of_.back() = -1;
  // The largest subtree comes last, so the stem ends at the last variable.
  for (int v = tree.variable_count() - 1; v >= 0; v = tree.parent[v]) stem_.push_back(v);
  std::ranges::reverse(stem_);
  double bits = 0;
  int depth = 0;
  for (; depth < stem_.size() && bits <= kMostStemBits; ++depth) {
    if (bits <= kFirstCutBits) cut_ = depth;
    depth_of_[stem_[depth]] = depth;
    bits += std::log2(sizes_[stem_[depth]]);
  }
  stem_.resize(depth);
}

bool Claims::claim(std::span<const int> assignment) {
  const std::uint64_t name = cell_index(std::span(stem_).first(cut_), sizes_, assignment);
  const std::lock_guard lock(mutex_);
  return taken_.size() < kMostClaims ? taken_.insert(name).second : !taken_.contains(name);
}

void Claims::renew(absl::FunctionRef<std::uint64_t(int variable)> visits) {
  taken_.clear();
  const int last_cut = cut_;
  std::uint64_t most = 0;
  for (int depth = 0; depth < stem_.size() && most < kClaimsForEachThread * threads_; ++depth) {
    const std::uint64_t subproblems = visits(stem_[depth]) / (depth < last_cut ? threads_ : 1);
    if (subproblems <= most) continue;
    most = subproblems;
    cut_ = depth;
  }
}

AndOrGraph::AndOrGraph(const MiniBucketBound& mini_buckets, std::size_t cache_bytes, int threads)
    : bound(mini_buckets),
      tree(mini_buckets.tree()),
      root(tree.variable_count()),
      key_bases(root + 1),
      cache(cache_bytes, threads > 1),
      claims(tree, threads) {
  order_children();
  if (cache_bytes > 0) assign_keys();
}

// Small subproblems go first, since their regret narrows the large one's allowance. One that is not
// relaxed has next to none, and is only visited on the way to a solution.
void AndOrGraph::order_children() {
  std::vector<std::pair<int, int>> edges;
  for (const bool is_relaxed : {true, false}) {
    for (int v = 0; v < root; ++v) {
      if (bound.is_relaxed(v) != is_relaxed) continue;
      edges.emplace_back(parent(v), v);
    }
  }
  children = Lists(root + 1, edges);
}

// A context that holds the parent and all of its context cannot recur unless that one does.
void AndOrGraph::assign_keys() {
  std::vector<bool> is_cached(root, false);
  double keys = 1;
  for (int v = 0; v < root; ++v) {
    const int above = tree.parent[v];
    const double bits = tree.context_bits[v];
    if (bound.is_exact(v) || bits > ContextCache::kKeyBits - 4) continue;
    if (above >= 0 && bits > tree.context_bits[above] + std::log2(tree.shape.sizes[above]) - 0.5) {
      continue;
    }
    if (keys + std::exp2(bits) > 0.99 * std::exp2(ContextCache::kKeyBits)) continue;
    keys += std::exp2(bits);
    is_cached[v] = true;
  }
  contexts =
      arbopt::contexts(tree.shape, pseudo_tree(tree.shape, tree.elimination_order()), is_cached);
  std::uint64_t next_key = 1;
  for (int v = 0; v < root; ++v) {
    if (!is_cached[v]) continue;
    key_bases[v] = next_key;
    next_key += cell_count(contexts[v], tree.shape.sizes);
  }
}

}  // namespace arbopt
