#include "sums/placement.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

#include "eliminate/addresses.hpp"

namespace arbopt {
namespace {

/// Tiny tables are packed, and never overwritten.
constexpr std::size_t kTinyTableBytes = 128;
/// Placing by size takes quadratic time, so it is for a limited number of large tables.
constexpr std::size_t kLargeTableBytes = 1 << 16;
constexpr std::size_t kMostLargeTables = 1500;

std::size_t in_cache_lines(std::size_t bytes) { return (bytes + 63) / 64 * 64; }

/// Each table, in the order given, goes to the lowest gap among those that live at the same time.
void place_by_size(std::span<const int> tables, std::span<const Lifetime> lives,
                   Placement& result) {
  std::vector<int> placed;  // by offset
  for (const int table : tables) {
    const std::size_t bytes = in_cache_lines(lives[table].bytes);
    std::size_t start = 0;
    for (const int other : placed) {
      if (result.offsets[other] >= start + bytes) break;
      if (lives[other].last < lives[table].first || lives[other].first > lives[table].last)
        continue;
      start = std::max(start, result.offsets[other] + in_cache_lines(lives[other].bytes));
    }
    result.offsets[table] = start;
    result.bytes = std::max(result.bytes, start + bytes);
    placed.insert(
        std::ranges::upper_bound(placed, start, {}, [&](int t) { return result.offsets[t]; }),
        table);
  }
}

void place_by_time(std::span<int> tables, std::span<const Lifetime> lives, Placement& result) {
  std::ranges::sort(tables, {}, [&](int table) { return lives[table].first; });
  Addresses addresses;
  using Ending = std::pair<int, int>;
  std::priority_queue<Ending, std::vector<Ending>, std::greater<>> alive;
  for (const int table : tables) {
    for (; !alive.empty() && alive.top().first < lives[table].first; alive.pop()) {
      const int ended = alive.top().second;
      addresses.give_back(result.offsets[ended] - result.bytes, in_cache_lines(lives[ended].bytes));
    }
    result.offsets[table] = result.bytes + addresses.take(in_cache_lines(lives[table].bytes));
    alive.emplace(lives[table].last, table);
  }
  result.bytes += addresses.end();
}

}  // namespace

Placement place_in_arena(std::span<const Lifetime> lives) {
  Placement result{std::vector<std::size_t>(lives.size())};
  std::vector<int> tables;
  for (int table = 0; table < lives.size(); ++table) {
    if (lives[table].bytes > kTinyTableBytes) tables.push_back(table);
  }
  std::ranges::stable_sort(tables, std::greater(), [&](int table) { return lives[table].bytes; });
  const auto is_large = [&](int table) { return lives[table].bytes >= kLargeTableBytes; };
  const auto large =
      std::min<std::size_t>(std::ranges::count_if(tables, is_large), kMostLargeTables);
  place_by_size(std::span(tables).first(large), lives, result);
  place_by_time(std::span(tables).subspan(large), lives, result);
  for (int table = 0; table < lives.size(); ++table) {
    if (lives[table].bytes > kTinyTableBytes) continue;
    result.offsets[table] = std::exchange(result.bytes, result.bytes + lives[table].bytes);
  }
  return result;
}

}  // namespace arbopt
