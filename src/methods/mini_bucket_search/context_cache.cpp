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
ContextCache::ContextCache(std::size_t most_bytes, bool is_shared)
    : most_lines_(std::max<std::size_t>(most_bytes / sizeof(Line) * kGrowth / (kGrowth + 1), 1)),
      is_shared_(is_shared) {
  std::size_t count = most_lines_;
  while (count > 1024) count /= kGrowth;
  grow_to(count);
}

bool ContextCache::is_crowded(std::size_t added) const {
  return 2 * (used_ + added) > (is_shared_ ? 3 : 4) * count_ && count_ * kGrowth <= most_lines_;
}

void ContextCache::make_room(std::size_t added) {
  used_ += added;
  if (is_crowded(0)) grow_to(count_ * kGrowth);
}

ContextCache::Stored ContextCache::store(std::uint64_t key, Knowledge knowledge,
                                         std::uint64_t nodes) {
  return insert({key, knowledge.is_exact, std::min<std::uint64_t>(std::bit_width(nodes), 31),
                 knowledge.regret});
}

ContextCache::Stored ContextCache::insert(const Entry& entry) {
  const HeldLine line(line_of(entry.key), is_shared_);
  Entry* victim = line.entries.data();
  for (Entry& other : line.entries) {
    if (other.key == entry.key) {
      // Another thread may have learnt more meanwhile.
      const std::uint64_t worth = std::max<std::uint64_t>(other.worth, entry.worth);
      if (other.is_exact == 0 && other.regret <= entry.regret) other = entry;
      other.worth = worth;
      return Stored::over_itself;
    }
    if (other.key == 0) {
      other = entry;
      return Stored::in_free_place;
    }
    if (other.worth < victim->worth) victim = &other;
  }
  *victim = entry;
  return Stored::over_another;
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
      if (entry.key != 0 && insert(entry) == Stored::in_free_place) ++used_;
    }
  }
}

}  // namespace arbopt
