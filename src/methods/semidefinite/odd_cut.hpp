// An odd number of spins, each taken with a sign, cannot add up to zero, so the square of their sum
// is at least 1. With three, five and seven spins these are the triangle, pentagonal and heptagonal
// inequalities (Deza and Laurent, Geometry of Cuts and Metrics).
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "methods/semidefinite/merged_form.hpp"

namespace arbopt {

class OddCut {
 public:
  static constexpr int kMostSpins = 7;

  /// A spin and its opposite cancel. Nothing if a spin repeats, or fewer than three are left.
  static std::optional<OddCut> of(std::span<const SignedSpin> members);

  int size() const { return size_; }
  /// In ascending order of spins.
  SignedSpin operator[](int index) const { return {codes_[index] / 2, 1 - codes_[index] % 2 * 2}; }
  int pairs() const { return size_ * (size_ - 1) / 2; }
  /// Of the sum of sign * spin * spin over the pairs.
  int least() const { return (1 - size_) / 2; }
  std::uint64_t hash() const;

  /// Calls `visit` with the higher spin, the lower one and their sign.
  template <class Visit>
  void for_each_pair(const Visit& visit) const {
    for (int high = 1; high < size_; ++high) {
      const SignedSpin a = (*this)[high];
      for (int low = 0; low < high; ++low)
        visit(a.spin, (*this)[low].spin, a.sign * (*this)[low].sign);
    }
  }

  float multiplier = 0;

 private:
  std::array<std::uint16_t, kMostSpins> codes_{};  // twice the spin, and 1 more for its opposite
  std::uint16_t size_ = 0;
};

/// Equal cuts become one, with the sum of their multipliers.
std::vector<OddCut> united(std::span<const OddCut> cuts);

}  // namespace arbopt
