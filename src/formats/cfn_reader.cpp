// The layout of a cfn file: a problem, variables and functions. With tags, these parts and the
// fields of a function may come in any order, as ordinary JSON writers leave them. Without tags the
// order is fixed. A part that comes before those it depends on waits in memory; in the usual order
// only one function at a time does.
#include <deque>
#include <set>

#include "formats/cfn_builder.hpp"
#include "formats/readers.hpp"

namespace arbopt::formats {
namespace {

class CfnReader {
 public:
  explicit CfnReader(Tokenizer& in) : in_(in), lexer_(in) {}

  Model read() {
    lexer_.open("the file");
    if (lexer_.peek().is_word()) {
      read_tagged_parts();
    } else {
      read_problem();
      read_variables();
      read_functions();
      if (!close_file()) lexer_.peek().unexpected("the last closing bracket");
    }
    if (lexer_.peek().kind != CfnToken::Kind::end) lexer_.peek().unexpected("the end of the file");
    if (!builder_) lexer_.peek().fail("the file has no 'problem'");
    build_what_waits();
    return builder_->finish();
  }

 private:
  // Published files often lack their very last bracket. Nothing is lost if all parts are complete.
  bool close_file() { return lexer_.peek().kind == CfnToken::Kind::end || lexer_.close(); }

  void read_tagged_parts() {
    constexpr const char* kParts = "problem, variables or functions";
    std::set<std::string> seen;
    while (!close_file()) {
      const CfnToken tag = lexer_.take_word(kParts);
      const std::string part = lower_case(tag.text);
      if (!seen.insert(part).second) tag.fail(in_quotes(tag.text) + " is given twice");
      if (part == "problem") {
        read_problem();
      } else if (part == "variables") {
        read_variables();
      } else if (part == "functions") {
        read_functions();
      } else {
        tag.unexpected(kParts);
      }
    }
    for (const char* part : {"variables", "functions"}) {
      if (!seen.contains(part)) lexer_.peek().fail("the file has no " + in_quotes(part));
    }
  }

  void read_problem() {
    lexer_.open("the problem");
    std::vector<CfnToken> words;
    while (!lexer_.close()) {
      if (words.size() == 4) lexer_.peek().unexpected("only a name and mustbe in the problem");
      words.push_back(lexer_.take_word("a name or mustbe"));
    }
    const auto is_tag = [&](std::size_t at, std::string_view tag) {
      return lower_case(words[at].text) == tag;
    };
    if (words.size() == 4 && is_tag(0, "name") && is_tag(2, "mustbe")) {
      builder_.emplace(in_, words[1].text, words[3]);
    } else if (words.size() == 4 && is_tag(0, "mustbe") && is_tag(2, "name")) {
      builder_.emplace(in_, words[3].text, words[1]);
    } else if (words.size() == 2 && !(is_tag(0, "name") && words[0].is_key)) {
      builder_.emplace(in_, is_tag(0, "mustbe") ? "" : words[0].text, words[1]);
    } else {
      (words.empty() ? lexer_.peek() : words[0])
          .fail(R"(the problem needs a name and a bound, as in {"name": "p", "mustbe": "<100"})");
    }
  }

  void read_variables() {
    lexer_.open("the variables");
    while (!lexer_.close()) {
      const CfnToken& next = lexer_.peek();
      const bool named = next.is_word() && (next.is_key || !parse_decimal(next.text));
      CfnVariable& variable = variables_.emplace_back();
      if (named) variable.name = lexer_.take().text;
      variable.domain = lexer_.take_value("a domain");
      build_what_waits();
    }
    has_variables_ = true;
  }

  void read_functions() {
    lexer_.open("the functions");
    while (!lexer_.close()) {
      CfnFunction& function = functions_.emplace_back();
      in_.budget().charge(sizeof function);
      function.line = lexer_.peek().line;
      if (lexer_.peek().is_word()) function.name = lexer_.take().text;
      lexer_.open("a function");
      if (lexer_.peek().is_word()) {
        while (!lexer_.close()) read_tagged_field(function);
      } else {
        read_untagged_fields(function);
      }
      build_what_waits();
    }
  }

  void read_tagged_field(CfnFunction& function) {
    constexpr const char* kFields = "scope, defaultcost, costs, type or params";
    const CfnToken tag = lexer_.take_word(kFields);
    std::string name = lower_case(tag.text);
    if (name.ends_with(':')) name.pop_back();  // published files have it inside the quotes
    if (name == "name") {
      function.name = lexer_.take_word("a name").text;
      return;
    }
    CfnValue* field = name == "scope"         ? &function.scope
                      : name == "defaultcost" ? &function.default_cost
                      : name == "costs"       ? &function.costs
                      : name == "type"        ? &function.type
                      : name == "params"      ? &function.params
                                              : nullptr;
    if (field == nullptr) tag.unexpected(kFields);
    if (!field->empty()) tag.fail(in_quotes(tag.text) + " is given twice");
    *field = lexer_.take_value("the " + name);
  }

  // After the scope: costs; a default cost and costs; a keyword and its parameters; or a name.
  void read_untagged_fields(CfnFunction& function) {
    function.scope = lexer_.take_value("a scope");
    function.costs = lexer_.take_value("costs");
    if (lexer_.close()) return;
    const CfnToken& first = function.costs[0];
    if (!first.is_word()) lexer_.peek().unexpected("the end of the function");
    const bool is_cost = parse_decimal(first.text) || lower_case(first.text) == "inf";
    (is_cost ? function.default_cost : function.type).swap(function.costs);
    (is_cost ? function.costs : function.params) = lexer_.take_value("a list");
    if (!lexer_.close()) lexer_.peek().unexpected("the end of the function");
  }

  void build_what_waits() {
    if (!builder_) return;
    for (; !variables_.empty(); variables_.pop_front()) {
      builder_->add(variables_.front());
      lexer_.release(variables_.front().domain);
    }
    for (; has_variables_ && !functions_.empty(); functions_.pop_front()) {
      CfnFunction& f = functions_.front();
      builder_->add(f);
      for (CfnValue* field : {&f.scope, &f.default_cost, &f.costs, &f.type, &f.params}) {
        lexer_.release(*field);
      }
      in_.budget().refund(sizeof f);
    }
  }

  Tokenizer& in_;
  CfnLexer lexer_;
  std::optional<CfnBuilder> builder_;
  bool has_variables_ = false;
  std::deque<CfnVariable> variables_;
  std::deque<CfnFunction> functions_;
};

}  // namespace

Model read_cfn(Tokenizer& in) { return CfnReader(in).read(); }

}  // namespace arbopt::formats
