#include "methods/semidefinite/open_nodes.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace arbopt {
namespace {

/// A warm start counts in full for both children, since either may be the last to hold it.
std::size_t bytes_of(const SpinNode& node) {
  const std::size_t own = 256 + node.merging.size() * sizeof(SignedSpin);
  if (!node.parent) return own;
  const RelaxedState& state = *node.parent;
  return 2 * own + state.factor.size() * sizeof(float) + state.cuts.size() * sizeof(OddCut);
}

}  // namespace

OpenSpinNodes::OpenSpinNodes(SpinNode root, std::size_t memory_bytes)
    : memory_bytes_(memory_bytes) {
  add(std::move(root));
}

std::optional<SpinNode> OpenSpinNodes::borrow(Cost upper_bound) {
  const std::lock_guard lock(mutex_);
  while (!heap_.empty() || !stack_.empty()) {
    if (stack_.empty()) std::ranges::pop_heap(heap_, std::greater(), &SpinNode::bound);
    std::vector<SpinNode>& source = stack_.empty() ? heap_ : stack_;
    SpinNode node = std::move(source.back());
    source.pop_back();
    bytes_ -= bytes_of(node);
    if (node.bound < upper_bound) return node;
    bounds_.erase(bounds_.find(node.bound));
  }
  return {};
}

void OpenSpinNodes::raise(Cost before, Cost after) {
  const std::lock_guard lock(mutex_);
  bounds_.insert(after);
  bounds_.erase(bounds_.find(before));
}

void OpenSpinNodes::give_back(Cost bound, std::vector<SpinNode> children) {
  const std::lock_guard lock(mutex_);
  for (SpinNode& child : children) add(std::move(child));
  bounds_.erase(bounds_.find(bound));
}

Cost OpenSpinNodes::bound() const {
  const std::lock_guard lock(mutex_);
  return bounds_.empty() ? kInfinite : *bounds_.begin();
}

void OpenSpinNodes::add(SpinNode node) {
  if (bytes_ + bytes_of(node) > memory_bytes_) node.parent = nullptr;
  bytes_ += bytes_of(node);
  bounds_.insert(node.bound);
  if (bytes_ > memory_bytes_ / 2) return stack_.push_back(std::move(node));
  heap_.push_back(std::move(node));
  std::ranges::push_heap(heap_, std::greater(), &SpinNode::bound);
}

}  // namespace arbopt
