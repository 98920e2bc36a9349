#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>

namespace arbopt {

/// First fit, in an address space that grows at its end.
class Addresses {
 public:
  std::size_t take(std::size_t bytes) {
    const auto hole =
        std::ranges::find_if(holes_, [&](const auto& h) { return h.second >= bytes; });
    if (hole != holes_.end()) {
      const auto [start, size] = *hole;
      holes_.erase(hole);
      if (size > bytes) holes_.emplace(start + bytes, size - bytes);
      return start;
    }
    if (!holes_.empty() && holes_.rbegin()->first + holes_.rbegin()->second == end_) {
      end_ = holes_.rbegin()->first;
      holes_.erase(end_);
    }
    return std::exchange(end_, end_ + bytes);
  }

  void give_back(std::size_t start, std::size_t bytes) {
    if (const auto after = holes_.extract(start + bytes)) bytes += after.mapped();
    auto before = holes_.lower_bound(start);
    if (before != holes_.begin() && (--before, before->first + before->second == start)) {
      before->second += bytes;
    } else {
      holes_.emplace(start, bytes);
    }
  }

  std::size_t end() const { return end_; }

 private:
  std::map<std::size_t, std::size_t> holes_;
  std::size_t end_ = 0;
};

}  // namespace arbopt
