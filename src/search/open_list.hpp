// The open nodes of a best-first search that has a node type of its own; searches over decisions
// have a Frontier. It is shared by workers, and a borrowed node stays open until it is given back.
#pragma once

#include <algorithm>
#include <functional>
#include <mutex>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "arbopt/model.hpp"

namespace arbopt {

/// `Node` has a member function `Cost least() const`, its lower bound.
template <class Node>
class OpenList {
 public:
  /// Urgent nodes go before all others, the newest first. That turns the search depth-first.
  void add(Node node, bool is_urgent = false) {
    const std::lock_guard lock(mutex_);
    bounds_.insert(node.least());
    if (is_urgent) return urgent_.push_back(std::move(node));
    heap_.push_back(std::move(node));
    std::ranges::push_heap(heap_, std::greater(), &Node::least);
  }

  /// Nothing if none is waiting just now.
  std::optional<Node> borrow() {
    const std::lock_guard lock(mutex_);
    std::vector<Node>& source = urgent_.empty() ? heap_ : urgent_;
    if (source.empty()) return {};
    if (urgent_.empty()) std::ranges::pop_heap(heap_, std::greater(), &Node::least);
    Node node = std::move(source.back());
    source.pop_back();
    return node;
  }

  /// For a borrowed node, whose bound was `before`.
  void raise(Cost before, Cost after) {
    const std::lock_guard lock(mutex_);
    bounds_.insert(after);
    bounds_.erase(bounds_.find(before));
  }

  /// Ends the loan of a node with this bound. What is left of it must have been added before.
  void close(Cost bound) {
    const std::lock_guard lock(mutex_);
    bounds_.erase(bounds_.find(bound));
  }

  /// The least of all, borrowed or not; nothing if none is open.
  std::optional<Cost> bound() const {
    const std::lock_guard lock(mutex_);
    return bounds_.empty() ? std::nullopt : std::optional(*bounds_.begin());
  }

 private:
  mutable std::mutex mutex_;
  std::vector<Node> heap_;
  std::vector<Node> urgent_;
  std::multiset<Cost> bounds_;
};

}  // namespace arbopt
