// Arithmetic on the counts in tables, which are rows of limbs, the least significant first.
#pragma once

#include <algorithm>
#include <bit>
#include <span>
#include <utility>
#include <vector>

#include "counting/natural.hpp"

namespace arbopt {

using DoubleLimb = unsigned __int128;

constexpr std::size_t limbs_for(std::size_t bits) {
  return std::max<std::size_t>(1, (bits + kLimbBits - 1) / kLimbBits);
}

/// Of the largest of some counts of `limbs` limbs each.
inline std::size_t widest_bits(std::span<const Limb> counts, std::size_t limbs) {
  for (std::size_t limb = limbs; limb-- > 0;) {
    Limb used = 0;
    for (std::size_t at = limb; at < counts.size(); at += limbs) used |= counts[at];
    if (used != 0) return limb * kLimbBits + std::bit_width(used);
  }
  return 0;
}

/// Adds factor * term to a sum that has room for the result. Limbs of `term` beyond that are 0.
inline void add_multiple(std::span<Limb> sum, std::span<const Limb> term, Limb factor) {
  DoubleLimb carry = 0;
  std::size_t i = 0;
  for (const std::size_t shared = std::min(sum.size(), term.size()); i < shared; ++i) {
    carry += DoubleLimb{term[i]} * factor + sum[i];
    sum[i] = static_cast<Limb>(carry);
    carry >>= kLimbBits;
  }
  for (; i < sum.size() && carry != 0; ++i) {
    carry += sum[i];
    sum[i] = static_cast<Limb>(carry);
    carry >>= kLimbBits;
  }
}

/// Holds scratch space between products.
class ProductAdder {
 public:
  /// Adds the product of `factor(0)` to `factor(count - 1)`, and returns the work done.
  template <class Factor>
  Work add(std::span<Limb> sum, std::size_t count, Factor factor) {
    static constexpr Limb kOne = 1;
    std::span<const Limb> product = count == 0 ? std::span(&kOne, 1) : factor(0);
    Work work = 0;
    Limb gathered = 1;  // short factors, which need no pass over a long product until this is full
    for (std::size_t i = 1; i < count; ++i) {
      std::span<const Limb> next = factor(i);
      Limb full = 0;
      if (next.size() == 1) {
        work += 2;
        if (Limb both = 0; !__builtin_mul_overflow(gathered, next[0], &both)) {
          gathered = both;
          continue;
        }
        full = std::exchange(gathered, next[0]);
        next = {&full, 1};
      }
      scratch_.assign(product.size() + next.size(), 0);
      for (std::size_t limb = 0; limb < next.size(); ++limb)
        add_multiple(std::span(scratch_).subspan(limb), product, next[limb]);
      work += 10 + std::ssize(product) * std::ssize(next);
      while (!scratch_.empty() && scratch_.back() == 0) scratch_.pop_back();
      product_.swap(scratch_);
      product = product_;
    }
    add_multiple(sum, product, gathered);
    return work;
  }

 private:
  std::vector<Limb> product_;
  std::vector<Limb> scratch_;
};

}  // namespace arbopt
