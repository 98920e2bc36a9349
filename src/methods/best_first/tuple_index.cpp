#include "methods/best_first/tuple_index.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace arbopt {

std::size_t TupleIndex::slot_of(std::span<const int> tuple) const {
  std::uint64_t hash = 0;
  for (const int value : tuple) {
    hash = (std::rotl(hash, 23) ^ static_cast<std::uint32_t>(value)) * 0x9e3779b97f4a7c15;
  }
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = (hash >> 32) & mask;
  while (slots_[slot] != kAbsent && !std::ranges::equal((*this)[slots_[slot]], tuple)) {
    slot = (slot + 1) & mask;
  }
  return slot;
}

int TupleIndex::add(std::span<const int> tuple) {
  if (size_ >= slots_.size() / 2) double_slots();
  int& number = slots_[slot_of(tuple)];
  if (number == kAbsent) {
    room_.grow(rows_, length_);
    rows_.insert(rows_.end(), tuple.begin(), tuple.end());
    number = size_++;
  }
  return number;
}

void TupleIndex::double_slots() {
  if (size_ >= 1 << 30) throw OutOfRoom();
  const std::size_t count = std::max<std::size_t>(4, 2 * slots_.size());
  room_.take((count - slots_.size()) * sizeof(int));
  slots_ = std::vector<int>();
  slots_.assign(count, kAbsent);
  for (int number = 0; number < size_; ++number) slots_[slot_of((*this)[number])] = number;
}

}  // namespace arbopt
