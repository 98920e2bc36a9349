#include "methods/cycles/open_nodes.hpp"

#include <limits>
#include <utility>

namespace arbopt::cycles {

OpenNodes::OpenNodes(Ledger& ledger) : ledger_(ledger) {
  for (int part = 0; part < ledger.part_count(); ++part)
    add({part, ledger.rounded_up(ledger.graph(part).trivial_bound()), nullptr});
}

std::optional<Branch> OpenNodes::take() {
  const std::lock_guard lock(mutex_);
  if (waiting_.empty()) return {};
  return std::move(waiting_.extract(waiting_.begin()).mapped());
}

void OpenNodes::raise(Branch& branch, Cost bound) {
  const std::lock_guard lock(mutex_);
  bounds_.erase(bounds_.find({branch.part, std::exchange(branch.bound, bound)}));
  bounds_.emplace(branch.part, bound);
  update_ledger(branch.part);
}

void OpenNodes::replace(const Branch& branch, std::span<const Branch> children) {
  const std::lock_guard lock(mutex_);
  bounds_.erase(bounds_.find({branch.part, branch.bound}));
  for (const Branch& child : children) add(child);
  update_ledger(branch.part);
}

bool OpenNodes::is_exhausted() const {
  const std::lock_guard lock(mutex_);
  return bounds_.empty();
}

void OpenNodes::add(const Branch& branch) {
  const std::tuple key(branch.parent != nullptr, branch.part, branch.bound);
  waiting_.emplace_hint(waiting_.lower_bound(key), key, branch);
  bounds_.emplace(branch.part, branch.bound);
}

void OpenNodes::update_ledger(int part) {
  const auto least = bounds_.lower_bound({part, std::numeric_limits<Cost>::min()});
  const bool is_open = least != bounds_.end() && least->first == part;
  ledger_.raise_bound(part, is_open ? least->second : kInfinite);
}

}  // namespace arbopt::cycles
