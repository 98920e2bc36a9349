#include "methods/semidefinite/open_nodes.hpp"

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
  while (std::optional<SpinNode> node = list_.borrow()) {
    bytes_ -= bytes_of(*node);
    if (node->bound < upper_bound) return node;
    list_.close(node->bound);
  }
  return {};
}

void OpenSpinNodes::give_back(Cost bound, std::vector<SpinNode> children) {
  for (SpinNode& child : children) add(std::move(child));
  list_.close(bound);
}

void OpenSpinNodes::add(SpinNode node) {
  if (bytes_ + bytes_of(node) > memory_bytes_) node.parent = nullptr;
  bytes_ += bytes_of(node);
  list_.add(std::move(node), bytes_ > memory_bytes_ / 2);
}

}  // namespace arbopt
