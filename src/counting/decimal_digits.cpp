#include "counting/decimal_digits.hpp"

#include <fmt/format.h>

#include <iterator>
#include <vector>

#include "counting/limbs.hpp"

namespace arbopt {
namespace {

constexpr Limb kDigitGroup = 10'000'000'000'000'000'000U;

/// Divides remainder * 2^64 + limb by kDigitGroup, through its reciprocal (Möller and Granlund).
/// The limb becomes the quotient.
inline Limb divide_by_group(Limb remainder, Limb& limb) {
  constexpr auto kReciprocal = static_cast<Limb>(~DoubleLimb{0} / kDigitGroup);
  const DoubleLimb guess =
      DoubleLimb{kReciprocal} * remainder + (DoubleLimb{remainder} << kLimbBits | limb);
  Limb quotient = static_cast<Limb>(guess >> kLimbBits) + 1;
  Limb rest = limb - quotient * kDigitGroup;
  const Limb excess = rest > static_cast<Limb>(guess) ? 1 : 0;
  quotient -= excess;
  rest += -excess & kDigitGroup;
  limb = quotient + (rest >= kDigitGroup ? 1 : 0);
  return rest >= kDigitGroup ? rest - kDigitGroup : rest;
}

}  // namespace

std::string decimal_digits(const Natural& number, Effort& effort) {
  constexpr std::size_t kUnwatchedLimbs = 500;  // so that a count is not lost at the last moment
  std::vector<Limb> limbs(limbs_of(number).begin(), limbs_of(number).end());
  std::vector<Limb> groups;
  while (!limbs.empty()) {
    Limb remainder = 0;
    for (auto limb = limbs.rbegin(); limb != limbs.rend(); ++limb)
      remainder = divide_by_group(remainder, *limb);
    groups.push_back(remainder);
    if (limbs.back() == 0) limbs.pop_back();
    if (limbs.size() > kUnwatchedLimbs) effort.spend_or_throw(4 * std::ssize(limbs));
  }
  std::string digits = std::to_string(groups.back());
  for (auto group = std::next(groups.rbegin()); group != groups.rend(); ++group)
    fmt::format_to(std::back_inserter(digits), "{:019}", *group);
  return digits;
}

}  // namespace arbopt
