#include "counting/count_cache.hpp"

#include <algorithm>
#include <cstring>
#include <functional>

namespace arbopt {

std::optional<Natural> CountCache::find(std::string_view key, Cost target) {
  const std::size_t hash = std::hash<std::string_view>()(key);
  for (const Generation* generation : {&young_, &old_}) {
    const auto found = generation->entries.find(hash);
    if (found == generation->entries.end()) continue;
    Header header{};
    std::memcpy(&header, found->second, sizeof header);
    const char* rest = found->second + sizeof header;
    if (std::string_view(rest, header.key_bytes) != key || target > header.target) continue;
    if (target < header.target) return 0;
    Natural count = natural_from(rest + key.size(), header.limbs);
    if (generation == &old_) store(key, target, count);
    return count;
  }
  return {};
}

void CountCache::store(std::string_view key, Cost target, const Natural& count) {
  constexpr std::size_t kLargestChunk = 1 << 20;
  constexpr std::size_t kBytesPerEntry = 60;  // of the index, at the moment that it doubles
  const std::span<const Limb> limbs = limbs_of(count);
  const std::size_t bytes = sizeof(Header) + key.size() + limbs.size_bytes();
  if (bytes > young_.unused.size()) {
    if (bytes > room_ / 2) return;
    const std::size_t size = std::max(bytes, std::min(room_ / 32, kLargestChunk));
    if (young_.chunk_bytes + size + kBytesPerEntry * young_.entries.size() > room_ / 2)
      old_ = std::exchange(young_, {});
    young_.chunks.push_back(std::make_unique_for_overwrite<char[]>(size));
    young_.unused = {young_.chunks.back().get(), size};
    young_.chunk_bytes += size;
  }
  char* const entry = young_.unused.data();
  young_.unused = young_.unused.subspan(bytes);
  const Header header{target, static_cast<std::uint32_t>(key.size()),
                      static_cast<std::uint32_t>(limbs.size())};
  std::memcpy(entry, &header, sizeof header);
  std::ranges::copy(key, entry + sizeof header);
  std::memcpy(entry + sizeof header + key.size(), limbs.data(), limbs.size_bytes());
  young_.entries[std::hash<std::string_view>()(key)] = entry;
}

}  // namespace arbopt
