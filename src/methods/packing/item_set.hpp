#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace arbopt {

/// A set of items in a fixed number of words, so that its loops unroll.
template <int kWords>
struct ItemSet {
  using Word = std::uint64_t;
  static constexpr int kCapacity = 64 * kWords;

  static Word bit(unsigned item) { return Word{1} << item % 64; }
  void add(unsigned item) { words[item / 64] |= bit(item); }
  void remove(unsigned item) { words[item / 64] &= ~bit(item); }

  ItemSet operator&(ItemSet other) const {
    for (int i = 0; i < kWords; ++i) other.words[i] &= words[i];
    return other;
  }
  ItemSet without(ItemSet other) const {
    for (int i = 0; i < kWords; ++i) other.words[i] = words[i] & ~other.words[i];
    return other;
  }

  bool empty() const {
    Word any = 0;
    for (const Word word : words) any |= word;
    return any == 0;
  }
  bool has_several() const {
    Word several = 0;
    int used = 0;
    for (const Word word : words) {
      several |= word & (word - 1);
      used += word != 0 ? 1 : 0;
    }
    return several != 0 || used > 1;
  }
  int size() const {
    int count = 0;
    for (const Word word : words) count += std::popcount(word);
    return count;
  }
  /// It must not be empty.
  int first() const {
    int word = 0;
    while (word + 1 < kWords && words[word] == 0) ++word;
    return 64 * word + std::countr_zero(words[word]);
  }

  /// In ascending order.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int word = 0; word < kWords; ++word) {
      for (Word bits = words[word]; bits != 0; bits &= bits - 1)
        visit(64 * word + std::countr_zero(bits));
    }
  }

  std::array<Word, kWords> words{};
};

}  // namespace arbopt
