// The one tokenizer under every reader. Text streams through a fixed buffer. After skip_space at
// least kLookahead bytes follow, or else the whole rest of the file, and a NUL stands behind them.
// So the common forms of numbers are parsed in place by loops that test no bound; whatever these
// do not recognise is read again, as a word, by the general and slower code.
//
// Readers throw a plain Error. Their caller puts the file's name and line() in front of it.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "formats/source.hpp"
#include "formats/text.hpp"

namespace arbopt::formats {

enum class Comments {
  none,
  dimacs,  ///< from a word that begins with c to the end of the line
  block,   ///< between slash-star and star-slash
  line,    ///< from # or // to the end of the line
};

/// An Error about an earlier line than the tokenizer has reached.
struct ErrorAtLine : Error {
  ErrorAtLine(std::int64_t at, const std::string& cause) : Error(cause), line(at) {}
  std::int64_t line;
};

/// A `what` argument names the expected thing for messages, as in "a domain size".
class Tokenizer {
 public:
  Tokenizer(std::unique_ptr<Source> source, Budget& budget);

  void set_comments(Comments comments) { comments_ = comments; }
  Budget& budget() { return budget_; }
  /// The line of the last token or, after peek, of the next.
  std::int64_t line() const { return line_; }

  /// The first byte of the next token; NUL at the end.
  char peek() {
    skip_space();
    return *position_;
  }
  bool at_end() { return peek() == '\0'; }
  /// Throws if anything follows `last`, which names what should have ended the file.
  void expect_end(std::string_view last);

  /// Up to the next white space. Valid until the next call.
  std::string_view word(const char* what);
  /// The same, but also ended by any byte of `separators`.
  std::string_view word_until(std::string_view separators, const char* what);
  /// The very next byte, white space included; NUL at the end.
  char take_byte();

  /// A whole number in [low, high].
  std::int64_t integer(const char* what, std::int64_t low, std::int64_t high) {
    std::uint64_t value = 0;
    const char* stop = scan_natural(value);
    const auto number = static_cast<std::int64_t>(value);
    if (stop == nullptr || number < low || number > high) return general_integer(what, low, high);
    position_ = stop;
    return number;
  }

  /// A whole number that is not negative and may exceed 64 bits.
  Wide natural(const char* what) {
    std::uint64_t value = 0;
    const char* stop = scan_natural(value);
    if (stop == nullptr) return general_natural(what);
    position_ = stop;
    return value;
  }

  /// Correctly rounded: a mantissa and a power of ten that are both exact need one division.
  double real(const char* what) {
    skip_space();
    const bool negative = *position_ == '-';
    const char* first = position_ + negative;
    std::uint64_t mantissa = 0;
    const char* point = scan_digits(first, mantissa);
    const char* fraction = point + (*point == '.');
    const char* stop = scan_digits(fraction, mantissa);
    if (point == first || stop - first > kExactDigits || !is_space(*stop)) {
      return general_real(what);
    }
    position_ = stop;
    const double value =
        static_cast<double>(static_cast<std::int64_t>(mantissa)) / kPowersOfTen[stop - fraction];
    return negative ? -value : value;
  }

  /// A count, at most `limit`, of items that follow and take `tokens_each` tokens or more.
  std::int64_t count(const char* what, std::int64_t limit, std::int64_t tokens_each);
  /// Throws if the file is known to be too short for `count` such items.
  void require_room(const char* what, std::int64_t count, std::int64_t tokens_each) const;

 private:
  static constexpr int kLookahead = 32;
  static constexpr int kExactDigits = 15;
  static constexpr double kPowersOfTen[] = {1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                            1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

  static const char* scan_digits(const char* at, std::uint64_t& value) {
    for (; is_digit(*at); ++at) value = value * 10 + (*at - '0');
    return at;
  }

  /// Where the next token ends, if it is up to 18 plain digits; otherwise null.
  const char* scan_natural(std::uint64_t& value) {
    skip_space();
    const char* stop = scan_digits(position_, value);
    return stop - position_ <= 18 && is_space(*stop) ? stop : nullptr;
  }

  void skip_buffered_space() {
    const char* at = position_;
    std::int64_t line = line_;
    for (; is_space(*at); ++at) line += *at == '\n';
    position_ = at;
    line_ = line;
  }

  void skip_space() {
    skip_buffered_space();
    if (end_ - position_ < kLookahead || !is_digit(*position_)) skip_space_and_comments();
  }

  void skip_space_and_comments();
  bool skip_comment();
  bool refill();
  void normalise_line_ends(char* first, char* last);
  Wide whole_number(const char* what);
  std::int64_t general_integer(const char* what, std::int64_t low, std::int64_t high);
  Wide general_natural(const char* what);
  double general_real(const char* what);

  std::unique_ptr<Source> source_;
  Budget& budget_;
  std::unique_ptr<char[]> buffer_;
  const char* position_;
  const char* end_;
  std::int64_t line_ = 1;
  std::int64_t bytes_read_ = 0;
  Comments comments_ = Comments::none;
  bool exhausted_ = false;
  bool after_carriage_return_ = false;
  bool ends_with_newline_ = false;
  std::string_view last_word_;
  std::string long_word_;
};

/// Throws "expected WHAT, found 'WORD'".
[[noreturn]] void unexpected(std::string_view what, std::string_view word);

using Reading = std::function<void(Tokenizer&)>;

/// These run `reading` on the decoded text, and put the name and line in front of any Error.
void tokenize_file(const std::string& path, const ReadOptions& options, const Reading& reading);
void tokenize_bytes(std::string_view bytes, const ReadOptions& options, const Reading& reading);

}  // namespace arbopt::formats
