// What AND/OR search has learnt about subproblems, by the assignment of their context. Keys are
// exact, so a hit is never wrong. When the table is full, what was cheapest to learn goes first.
#pragma once

#include <array>
#include <cstdint>
#include <memory>

#include "arbopt/model.hpp"
#include "eliminate/arena.hpp"

namespace arbopt {

/// The least regret of a subproblem, or a lower bound on it.
struct Knowledge {
  Cost regret = 0;
  bool is_exact = false;
};

class ContextCache {
 public:
  /// Keys lie between 1 and 2^kKeyBits - 1.
  static constexpr int kKeyBits = 58;

  explicit ContextCache(std::size_t most_bytes);

  void prefetch(std::uint64_t key) const { __builtin_prefetch(&line_of(key)); }

  Knowledge find(std::uint64_t key) const {
    for (const Entry& entry : line_of(key)) {
      if (entry.key == key) return {entry.regret, entry.is_exact != 0};
    }
    return {};
  }

  /// `nodes` is what it took to learn.
  void store(std::uint64_t key, Knowledge knowledge, std::uint64_t nodes);

  std::uint64_t evictions() const { return evictions_; }

 private:
  struct Entry {
    std::uint64_t key : kKeyBits;
    std::uint64_t is_exact : 1;
    std::uint64_t worth : 5;
    Cost regret;
  };
  using Line = std::array<Entry, 4>;

  Line& line_of(std::uint64_t key) const {
    const std::uint64_t hash = (key ^ key >> 29) * 0x9e3779b97f4a7c15;
    return lines_[static_cast<std::size_t>((static_cast<unsigned __int128>(hash) * count_) >> 64)];
  }
  void insert(const Entry& entry);
  void grow_to(std::size_t count);

  std::size_t most_lines_;
  std::unique_ptr<Arena> arena_;
  Line* lines_ = nullptr;
  std::size_t count_ = 0;
  std::size_t used_ = 0;
  std::uint64_t evictions_ = 0;
};

}  // namespace arbopt
