// The branches that the workers share, best first within each part.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <span>
#include <tuple>
#include <vector>

#include "methods/cycles/ledger.hpp"
#include "methods/cycles/node.hpp"

namespace arbopt::cycles {

struct Branch {
  int part;
  Cost bound;
  std::shared_ptr<const Node> parent;  ///< none for the root of the part
  Literal zero = 0;                    ///< of an edge of the parent; it is 0 in this branch
};

/// Thread-safe. It keeps the ledger's bounds up to date.
class OpenNodes {
 public:
  /// Starts with the root of each part.
  explicit OpenNodes(Ledger& ledger);

  /// Roots come first. The branch stays open until it is replaced.
  std::optional<Branch> take();
  /// For a branch that was taken.
  void raise(Branch& branch, Cost bound);
  void replace(const Branch& branch, std::span<const Branch> children);
  bool is_exhausted() const;

 private:
  void add(const Branch& branch);
  void update_ledger(int part);

  Ledger& ledger_;
  mutable std::mutex mutex_;
  /// By whether it has a parent, its part and its bound; among equals, the newest first.
  std::multimap<std::tuple<bool, int, Cost>, Branch> waiting_;
  std::multiset<std::pair<int, Cost>> bounds_;  ///< with their parts, of waiting and taken branches
};

}  // namespace arbopt::cycles
