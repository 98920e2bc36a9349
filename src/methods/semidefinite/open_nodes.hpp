// The nodes that wait for a worker, or that one is at. The least bound goes first. Once half the
// memory is taken the newest does, and once all is, nodes lose their warm starts.
#pragma once

#include <atomic>
#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "methods/semidefinite/merged_form.hpp"
#include "methods/semidefinite/relaxation.hpp"
#include "search/open_list.hpp"

namespace arbopt {

struct SpinNode {
  Cost bound = 0;
  Merging merging;
  std::shared_ptr<const RelaxedState> parent;  ///< a warm start, or null

  Cost least() const { return bound; }
};

class OpenSpinNodes {
 public:
  OpenSpinNodes(SpinNode root, std::size_t memory_bytes);

  /// Nothing if no node below `upper_bound` is waiting.
  std::optional<SpinNode> borrow(Cost upper_bound);
  /// For a borrowed node, whose bound was `before`.
  void raise(Cost before, Cost after) { list_.raise(before, after); }
  /// Replaces the borrowed node that has this bound.
  void give_back(Cost bound, std::vector<SpinNode> children);

  /// The least of all; kInfinite when nothing is open.
  Cost bound() const { return list_.bound().value_or(kInfinite); }

 private:
  void add(SpinNode node);

  const std::size_t memory_bytes_;
  OpenList<SpinNode> list_;
  std::atomic<std::size_t> bytes_ = 0;
};

}  // namespace arbopt
