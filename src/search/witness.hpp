#pragma once

#include <absl/container/inlined_vector.h>

#include <memory>
#include <utility>
#include <vector>

#include "arbopt/model.hpp"

namespace arbopt {

/// The solution of a subproblem: some values, and the solutions of the parts that they leave.
/// Parts are shared, so a witness outlives the cache entries that it was built from.
struct Witness {
  absl::InlinedVector<std::pair<int, int>, 2> values;  ///< variable and value
  absl::InlinedVector<std::shared_ptr<Witness>, 1> parts;

  Witness() = default;
  Witness(const Witness&) = delete;
  Witness& operator=(const Witness&) = delete;

  /// Frees a long chain without recursion.
  ~Witness() {
    while (!parts.empty()) {
      const std::shared_ptr<Witness> last = std::move(parts.back());
      parts.pop_back();
      if (last.use_count() > 1) continue;
      for (auto& part : last->parts) parts.push_back(std::move(part));
      last->parts.clear();
    }
  }

  void write_to(Assignment& assignment) const {
    std::vector<const Witness*> stack = {this};
    while (!stack.empty()) {
      const Witness& next = *stack.back();
      stack.pop_back();
      for (const auto& [variable, value] : next.values) assignment[variable] = value;
      for (const auto& part : next.parts) stack.push_back(part.get());
    }
  }
};

}  // namespace arbopt
