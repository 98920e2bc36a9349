// Whole numbers of any size. Boost's header is slow to compile, so nothing outside this folder
// includes this one.
#pragma once

#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <cstring>
#include <numbers>
#include <span>
#include <utility>

#include "util/effort.hpp"

namespace arbopt {

using Natural = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                              boost::multiprecision::et_off>;
using Limb = boost::multiprecision::limb_type;
inline constexpr int kLimbBits = 64;
static_assert(sizeof(Limb) * 8 == kLimbBits);

/// The least significant first.
inline std::span<const Limb> limbs_of(const Natural& number) {
  return {number.backend().limbs(), number.backend().size()};
}

/// There is at least one limb. `bytes` need not be aligned.
inline Natural natural_from(const void* bytes, std::size_t limbs) {
  Natural number;
  number.backend().resize(limbs, limbs);
  std::memcpy(number.backend().limbs(), bytes, limbs * sizeof(Limb));
  number.backend().normalize();
  return number;
}

inline double log_of(const Natural& number) {
  const std::span<const Limb> limbs = limbs_of(number);
  if (limbs.size() == 1) return std::log(static_cast<double>(limbs[0]));
  const double leading = std::ldexp(static_cast<double>(limbs.back()), kLimbBits) +
                         static_cast<double>(limbs[limbs.size() - 2]);
  return std::log(leading) + static_cast<double>(limbs.size() - 2) * kLimbBits * std::numbers::ln2;
}

/// A product of small factors. They gather in one limb, which spares most passes over the others.
class RunningProduct {
 public:
  void multiply(Limb factor) {
    if (Limb both = 0; !__builtin_mul_overflow(gathered_, factor, &both)) {
      gathered_ = both;
    } else {
      earlier_ *= std::exchange(gathered_, factor);
    }
  }
  Natural value() const { return earlier_ * gathered_; }
  /// The work of the next factor, on average.
  Work step_work() const { return 2 + std::ssize(limbs_of(earlier_)) / 16; }

 private:
  Natural earlier_ = 1;
  Limb gathered_ = 1;
};

/// In halves, since a running product of very many factors would take quadratic time. Throws
/// Stopped.
inline Natural product_of(std::span<const Natural> factors, Effort& effort) {
  if (factors.size() <= 1) return factors.empty() ? 1 : factors[0];
  const std::size_t half = factors.size() / 2;
  Natural product =
      product_of(factors.first(half), effort) * product_of(factors.subspan(half), effort);
  effort.spend_or_throw(20 * std::ssize(limbs_of(product)));
  return product;
}

}  // namespace arbopt
