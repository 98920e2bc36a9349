#include "methods/mini_bucket_search/context_cache.hpp"

#include <algorithm>
#include <bit>
#include <span>
#include <utility>

namespace arbopt {
namespace {

constexpr std::size_t kGrowth = 4;

}  // namespace

// The last growth holds the old table beside the new.
ContextCache::ContextCache(std::size_t most_bytes)
    : most_lines_(std::max<std::size_t>(most_bytes / sizeof(Line) * kGrowth / (kGrowth + 1), 1)) {
  std::size_t count = most_lines_;
  while (count > 1024) count /= kGrowth;
  grow_to(count);
}

void ContextCache::store(std::uint64_t key, Knowledge knowledge, std::uint64_t nodes) {
  if (used_ > 2 * count_ && count_ * kGrowth <= most_lines_) grow_to(count_ * kGrowth);
  insert({key, knowledge.is_exact, std::min<std::uint64_t>(std::bit_width(nodes), 31),
          knowledge.regret});
}

void ContextCache::insert(const Entry& entry) {
  Line& line = line_of(entry.key);
  Entry* victim = line.data();
  for (Entry& other : line) {
    if (other.key == entry.key || other.key == 0) {
      used_ += other.key == 0 ? 1 : 0;
      const std::uint64_t worth = other.worth;
      other = entry;
      other.worth = std::max<std::uint64_t>(worth, entry.worth);
      return;
    }
    if (other.worth < victim->worth) victim = &other;
  }
  ++evictions_;
  *victim = entry;
}

void ContextCache::grow_to(std::size_t count) {
  const std::span<const Line> old_lines(lines_, count_);
  const std::unique_ptr<Arena> old_arena = std::exchange(arena_, std::make_unique<Arena>());
  arena_->reserve(count * sizeof(Line));
  lines_ = arena_->items<Line>();
  count_ = count;
  used_ = 0;
  for (const Line& line : old_lines) {
    for (const Entry& entry : line) {
      if (entry.key != 0) insert(entry);
    }
  }
}

}  // namespace arbopt
