#pragma once

#include "formats/keywords/parameters.hpp"
#include "formats/limits.hpp"
#include "formats/tokenizer.hpp"

namespace arbopt::formats {

inline Cost read_wcsp_cost(Tokenizer& in, const char* what, Wide bound) {
  const Wide cost = in.natural(what);
  if (cost >= bound) return kForbidden;
  if (cost >= kForbidden) throw Error("a cost below the upper bound overflows 64 bits");
  return static_cast<Cost>(cost);
}

class WcspParameters final : public Parameters {
 public:
  /// The tokenizer stands just after the keyword.
  WcspParameters(Tokenizer& in, const Model& model, Wide bound)
      : in_(in),
        last_variable_(std::ssize(model.variables()) - 1),
        bound_(bound),
        line_(in.line()) {}

  Parameters& at(const char* /*tag*/) override { return *this; }
  bool has(const char* /*tag*/) override { return !in_.at_end() && in_.line() == line_; }

  std::string word(const char* what) override { return std::string(in_.word(what)); }
  std::int64_t integer(const char* what, std::int64_t low, std::int64_t high) override {
    return in_.integer(what, low, high);
  }
  Cost penalty(const char* what) override { return read_wcsp_cost(in_, what, bound_); }
  int variable() override { return in_.integer("a variable index", 0, last_variable_); }

  Length length() override { return in_.count("the length of a list", kMaxTableEntries, 1); }
  void items(Length length, const std::function<void()>& read_item) override {
    constexpr std::size_t kBytesPerItem = 64;
    for (std::int64_t left = length.value_or(0); left > 0; --left) {
      in_.budget().charge(kBytesPerItem);
      read_item();
    }
  }

 private:
  Tokenizer& in_;
  const std::int64_t last_variable_;
  const Wide bound_;
  const std::int64_t line_;
};

}  // namespace arbopt::formats
