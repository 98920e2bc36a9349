#include "methods/semidefinite/odd_cut.hpp"

#include <absl/container/flat_hash_map.h>

#include "util/assertion.hpp"
#include "util/random.hpp"

namespace arbopt {

std::optional<OddCut> OddCut::of(std::span<const SignedSpin> members) {
  ARBOPT_ASSERT(members.size() % 2 == 1 && members.size() <= kMostSpins);
  std::array<int, kMostSpins> sorted{};
  for (int size = 0; const auto [spin, sign] : members) {
    const int code = 2 * spin + (sign < 0 ? 1 : 0);
    int place = size++;
    for (; place > 0 && sorted[place - 1] > code; --place) sorted[place] = sorted[place - 1];
    sorted[place] = code;
  }
  OddCut cut;
  for (const int code : std::span(sorted).first(members.size())) {
    const int last = cut.size_ > 0 ? cut.codes_[cut.size_ - 1] : -1;
    if (code == last) return {};
    if (code == (last ^ 1)) {
      --cut.size_;
    } else {
      cut.codes_[cut.size_++] = code;
    }
  }
  if (cut.size_ < 3) return {};
  // Changing all signs gives the same inequality.
  for (int index = cut.size_ - 1; index >= 0; --index) cut.codes_[index] ^= cut.codes_[0] % 2;
  return cut;
}

std::uint64_t OddCut::hash() const {
  std::uint64_t hash = 0;
  for (int index = 0; index < size_; ++index) hash = hash * 4099 + codes_[index] + 1;
  return Rng(hash).next();
}

std::vector<OddCut> united(std::span<const OddCut> cuts) {
  std::vector<OddCut> distinct;
  absl::flat_hash_map<std::uint64_t, int> places(cuts.size());
  for (const OddCut& cut : cuts) {
    const auto [place, is_new] = places.emplace(cut.hash(), distinct.size());
    if (is_new) {
      distinct.push_back(cut);
    } else {
      distinct[place->second].multiplier += cut.multiplier;
    }
  }
  return distinct;
}

}  // namespace arbopt
