// The counts of parts that the search has finished (component caching: Bacchus, Dalmao and
// Pitassi). Keys are kept whole, so a hit is never wrong. Entries live in two generations: when the
// young one fills half of the room the old one is dropped, and an old entry that is used again
// becomes young.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "arbopt/model.hpp"
#include "counting/natural.hpp"

namespace arbopt {

class CountCache {
 public:
  explicit CountCache(std::size_t room) : room_(room) {}

  /// The number of the part's assignments that cost `target`, given that none costs less.
  std::optional<Natural> find(std::string_view key, Cost target);
  void store(std::string_view key, Cost target, const Natural& count);

 private:
  /// The key and the limbs follow it.
  struct Header {
    Cost target;
    std::uint32_t key_bytes;
    std::uint32_t limbs;
  };
  struct Generation {
    absl::flat_hash_map<std::size_t, const char*> entries;  ///< by hash; the last with a hash wins
    std::vector<std::unique_ptr<char[]>> chunks;
    std::span<char> unused;  ///< of the last chunk
    std::size_t chunk_bytes = 0;
  };

  const std::size_t room_;
  Generation young_;
  Generation old_;
};

}  // namespace arbopt
