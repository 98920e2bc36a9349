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
#include <span>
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
  /// For messages about the end of the file, once that is reached.
  std::int64_t last_line() const { return line_ - ends_with_newline_; }

  std::int64_t bytes_read() const { return bytes_read_; }

  /// A reading has at most one warning.
  void warn(std::int64_t line, const std::string& cause);
  bool has_warned() const { return !warning_.empty(); }
  const std::string& warning() const { return warning_; }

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

  /// Also "inf", but never NaN.
  double real(const char* what);

  /// Fast paths for the bulk of a file. Each reads items for as long as they are plain and in the
  /// buffer, and returns how many it read, perhaps none. The caller reads the next one as usual.
  /// Finite numbers, none negative unless `any_sign`:
  std::size_t plain_reals(std::span<double> out, bool any_sign);
  /// Rows of an index below each of `sizes`, then a natural number:
  std::size_t plain_rows(std::span<const int> sizes, int* indices, std::span<std::int64_t> numbers);

  /// A count, at most `limit`, of items that follow and take `tokens_each` tokens or more.
  std::int64_t count(const char* what, std::int64_t limit, std::int64_t tokens_each);
  /// Throws if the file is known to be too short for `count` such items.
  void require_room(const char* what, std::int64_t count, std::int64_t tokens_each) const;

 private:
  static constexpr int kLookahead = 32;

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
  std::string warning_;
};

/// Throws "expected WHAT, found 'WORD'".
[[noreturn]] void unexpected(std::string_view what, std::string_view word);

using Reading = std::function<void(Tokenizer&)>;

/// These run `reading` on the decoded text, and put the name and line in front of any Error.
void tokenize_file(const std::string& path, const ReadOptions& options, const Reading& reading);
void tokenize_bytes(std::string_view bytes, const ReadOptions& options, const Reading& reading);

}  // namespace arbopt::formats
