// The loops that read nearly all of a large file. They keep their position in a register, and look
// at eight bytes at a time.
#include <algorithm>
#include <bit>
#include <cstring>

#include "formats/tokenizer.hpp"

namespace arbopt::formats {
namespace {

constexpr int kExactDigits = 15;
constexpr double kPowersOfTen[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                   1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/// With the first byte lowest.
std::uint64_t eight_bytes(const char* at) {
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, at, sizeof bytes);
  return std::endian::native == std::endian::little ? bytes : __builtin_bswap64(bytes);
}

struct Cursor {
  const char* at;
  std::int64_t line;

  /// Whether a token starts before `limit`.
  bool find_token(const char* limit) {
    for (; is_space(*at); ++at) line += *at == '\n';
    return at < limit;
  }
};

/// Converts up to seven digits without a branch: shifts them to the top, then adds neighbouring
/// digits, pairs and fours, each by one multiplication. Returns where the digits end.
const char* scan_seven_digits(const char* at, std::uint64_t& value) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  std::uint64_t digits = eight_bytes(at) ^ ('0' * kOnes);
  const std::uint64_t others = ((digits + 0x76 * kOnes) | digits) & (0x80 * kOnes);
  const int count = std::countr_zero(others | std::uint64_t{1} << 63) / 8;
  digits = digits << 8 << (56 - 8 * count);
  digits = (digits * (1 + (10 << 8)) >> 8) & 0x00ff00ff00ff00ff;
  digits = (digits * (1 + (100 << 16)) >> 16) & 0x0000ffff0000ffff;
  value = digits * (1 + (std::uint64_t{10000} << 32)) >> 32;
  return at + count;
}

/// The last number that was read. Tables often repeat an entry.
class LastNumber {
 public:
  double value = 0;
  std::size_t length = 0;

  bool repeats_at(const char* at) const {
    return ((eight_bytes(at) ^ bytes_[0]) & masks_[0]) == 0 &&
           ((eight_bytes(at + 8) ^ bytes_[1]) & masks_[1]) == 0 && length > 0;
  }

  /// The text has 1 to 16 bytes, and the white space after it is not compared.
  void remember(const char* first, const char* stop, double number) {
    const auto low_bytes = [](std::size_t count) { return ~std::uint64_t{0} >> (64 - 8 * count); };
    value = number;
    length = stop - first;
    bytes_[0] = eight_bytes(first);
    bytes_[1] = eight_bytes(first + 8);
    masks_[0] = low_bytes(std::min<std::size_t>(length, 8));
    masks_[1] = length > 8 ? low_bytes(length - 8) : 0;
  }

 private:
  std::uint64_t bytes_[2] = {};
  std::uint64_t masks_[2] = {};
};

}  // namespace

// A mantissa and a power of ten that are both exact give the correctly rounded double by one
// division.
std::size_t Tokenizer::plain_reals(std::span<double> out, bool any_sign) {
  if (end_ - position_ < kLookahead) return 0;
  const char* limit = end_ - kLookahead;
  Cursor cursor{position_, line_};
  LastNumber last;
  std::size_t done = 0;
  for (; done < out.size() && cursor.find_token(limit); ++done) {
    if (!last.repeats_at(cursor.at) || !is_space(cursor.at[last.length])) {
      const bool negative = any_sign && *cursor.at == '-';
      const char* first = cursor.at + negative;
      std::uint64_t mantissa = 0;
      const char* point = scan_digits(first, mantissa);
      const char* fraction = point + (*point == '.');
      const char* stop = scan_digits(fraction, mantissa);
      if (point == first || stop - first > kExactDigits || !is_space(*stop)) break;
      const double magnitude = static_cast<std::int64_t>(mantissa) / kPowersOfTen[stop - fraction];
      last.remember(cursor.at, stop, negative ? -magnitude : magnitude);
    }
    out[done] = last.value;
    cursor.at += last.length;
  }
  position_ = cursor.at;
  line_ = cursor.line;
  return done;
}

std::size_t Tokenizer::plain_rows(std::span<const int> sizes, int* indices,
                                  std::span<std::int64_t> numbers) {
  if (end_ - position_ < kLookahead) return 0;
  const char* limit = end_ - kLookahead;
  Cursor cursor{position_, line_};
  for (std::size_t done = 0; done < numbers.size(); ++done) {
    std::uint64_t value = 0;
    for (const int size : sizes) {
      if (!cursor.find_token(limit)) return done;
      cursor.at = scan_seven_digits(cursor.at, value);
      if (!is_space(*cursor.at) || value >= static_cast<std::uint64_t>(size)) return done;
      *indices++ = static_cast<int>(value);
    }
    if (!cursor.find_token(limit)) return done;
    const char* stop = scan_digits(scan_seven_digits(cursor.at, value), value);
    if (!is_space(*stop) || stop - cursor.at > 18) return done;
    numbers[done] = static_cast<std::int64_t>(value);
    position_ = cursor.at = stop;
    line_ = cursor.line;
  }
  return numbers.size();
}

}  // namespace arbopt::formats
