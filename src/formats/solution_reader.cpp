// A value for every variable. The first token tells the form: JSON with an "assignment"; a UAI
// result (MPE or MAP, a count, the values, and perhaps better ones after -BEGIN-); `variable=value`
// pairs in any order; or plain values in the variables' order, where digits are an index.
#include <fmt/core.h>

#include <algorithm>

#include "formats/cfn_lexer.hpp"
#include "formats/limits.hpp"
#include "formats/name_index.hpp"
#include "formats/readers.hpp"

namespace arbopt::formats {
namespace {

class SolutionReader {
 public:
  SolutionReader(Tokenizer& in, const Model& model)
      : in_(in), model_(model), names_(model), values_(model.variables().size(), kUnset) {
    names_.update();
  }

  Assignment read() {
    if (in_.peek() == '{') {
      read_json();
    } else if (!in_.at_end()) {
      read_words();
    }
    if (given_ < values_.size()) {
      const auto missing = std::find(values_.begin(), values_.end(), kUnset) - values_.begin();
      const std::string& name = model_.variables()[missing].name;
      throw ErrorAtLine(
          in_.last_line(),
          fmt::format("{} values for {} variables: variable {} has none", given_, values_.size(),
                      name.empty() ? std::to_string(missing) : in_quotes(name)));
    }
    return std::move(values_);
  }

 private:
  static constexpr int kUnset = -1;

  std::string_view next_word() {
    if (in_.peek() == ',') in_.take_byte();
    return last_word_ = in_.word_until(",", "a value");
  }

  void read_words() {
    const std::string_view first = next_word();
    if (is_task_name(first)) return read_uai_result();
    const bool pairs = first.find('=') != std::string_view::npos;
    for (std::string_view word = first;; word = next_word()) {
      pairs ? set_pair(word) : append(word);
      if (in_.at_end()) return;
    }
  }

  bool is_task_name(std::string_view word) const {
    const bool has_labels = !values_.empty() && !model_.variables()[0].labels.empty();
    return !has_labels && (lower_case(word) == "mpe" || lower_case(word) == "map");
  }

  void read_uai_result() {
    const auto size = std::ssize(values_);
    for (bool first = true; first || !in_.at_end(); first = false) {
      if (!first && next_word() != "-BEGIN-") unexpected("-BEGIN- or the end", last_word_);
      std::int64_t count = in_.integer("the number of variables", 0, kMaxVariables);
      const std::int64_t line = in_.line();
      if (count == 1 && size != 1 && !in_.at_end() && in_.line() > line) {  // that counted samples
        count = in_.integer("the number of variables", 0, kMaxVariables);
      }
      if (count != size) throw Error(fmt::format("{} values for {} variables", count, size));
      for (given_ = 0; given_ < values_.size();) append(next_word());
    }
  }

  void read_json() {
    CfnLexer lexer(in_);
    lexer.open("the result");
    while (!lexer.close()) {
      const bool wanted = lexer.take_word("a key").text == "assignment";
      CfnValue value = lexer.take_value("a value");
      if (wanted && value[0].is_word()) value[0].fail("this result has no assignment");
      if (wanted) drop_brackets(value);
      for (std::size_t i = 0; wanted && i < value.size(); ++i) append(value[i].text);
      lexer.release(value);
    }
    if (lexer.peek().kind != CfnToken::Kind::end) lexer.peek().unexpected("the end of the file");
  }

  void append(std::string_view word) {
    if (given_ == values_.size()) {
      throw Error(fmt::format("more values than the model's {} variables", values_.size()));
    }
    values_[given_] = names_.value(given_, word, NameIndex::Digits::index);
    ++given_;
  }

  void set_pair(std::string_view pair) {
    const std::size_t split = pair.find('=');
    if (split == std::string_view::npos) unexpected("variable=value", pair);
    const std::string_view name = pair.substr(0, split);
    const int variable = names_.variable(name, NameIndex::Digits::name);
    if (values_[variable] != kUnset) throw Error(in_quotes(name) + " is given twice");
    values_[variable] = names_.value(variable, pair.substr(split + 1), NameIndex::Digits::name);
    ++given_;
  }

  Tokenizer& in_;
  const Model& model_;
  NameIndex names_;
  Assignment values_;
  std::size_t given_ = 0;
  std::string_view last_word_;
};

}  // namespace

Assignment read_assignment(Tokenizer& in, const Model& model) {
  return SolutionReader(in, model).read();
}

}  // namespace arbopt::formats
