// The pseudo-Boolean formats. Each statement ends in a semicolon: in opb an objective, `min:` or
// `max:` and terms; in wbo the line `soft:` and a bound; then constraints, as terms, a relation and
// a whole number, perhaps after a cost in square brackets. A term is a coefficient and a product of
// literals, of which `~x` is 1 - x. A comment runs from `*` to the end of its line.
#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "formats/building.hpp"
#include "formats/json_text.hpp"
#include "formats/limits.hpp"
#include "formats/readers.hpp"
#include "model/constraint.hpp"

namespace arbopt::formats {
namespace {

constexpr int kMostDecimals = 7;
constexpr std::string_view kSeparators = ";:<>=![]*";

struct Term {
  Decimal coefficient;
  std::vector<int> variables;
  std::vector<int> values;
  std::int64_t line = 0;
};

struct Statement {
  std::vector<int> scope;
  std::shared_ptr<const Constraint> constraint;
  std::int64_t line = 0;
};

class OpbReader {
 public:
  explicit OpbReader(Tokenizer& in) : in_(in) {}

  Model read() {
    if (peek() == '\0' && declared_ == 0) in_.word("an objective or a constraint");
    is_in_header_ = false;
    for (bool is_first = true; peek() != '\0'; is_first = false) read_statement(is_first);
    return build();
  }

 private:
  char peek() {
    while (in_.peek() == '*') read_comment();
    return in_.peek();
  }

  bool take(char wanted) { return peek() == wanted && in_.take_byte() == wanted; }

  void expect(char wanted, const char* what) {
    if (!take(wanted)) unexpected(what, in_.word(what));
  }

  std::string word(const char* what) {
    if (kSeparators.find(peek()) != std::string_view::npos) unexpected(what, in_.word(what));
    return std::string(in_.word_until(kSeparators, what));
  }

  void read_comment() {
    constexpr std::string_view kDeclaration = "#variable=";
    const std::int64_t line = in_.line();
    std::string text;
    for (char byte = in_.take_byte(); byte != '\n' && byte != '\0'; byte = in_.take_byte()) {
      if (is_in_header_ && text.size() < kMaxWordBytes && !is_space(byte)) text += byte;
    }
    const std::size_t at = text.find(kDeclaration);
    if (at == std::string::npos) return;
    const char* digits = text.data() + at + kDeclaration.size();
    const auto result = std::from_chars(digits, text.data() + text.size(), declared_);
    if (result.ec != std::errc() || declared_ < 0 || declared_ > kMaxVariables) {
      throw ErrorAtLine(line, fmt::format("#variable= needs a number from 0 to {}", kMaxVariables));
    }
    declared_at_ = line;
  }

  void read_statement(bool is_first) {
    Cost penalty = kForbidden;
    if (take('[')) {
      penalty = whole_number("a cost", 0, kForbidden - 1);
      if (penalty == 0) penalty = kForbidden;
      if (sense_ != Sense::minimize || !objective_.empty()) {
        throw Error("a file cannot have both an objective and soft constraints");
      }
      expect(']', "']'");
    } else if (is_name(peek())) {
      pending_name_ = word("a term");
      if (take(':')) return read_heading(std::exchange(pending_name_, {}), is_first);
    }
    read_constraint(penalty);
  }

  void read_heading(const std::string& heading, bool is_first) {
    const std::string name = lower_case(heading);
    if (name != "min" && name != "max" && name != "soft")
      unexpected("min:, max: or soft:", heading);
    if (!is_first) throw Error(in_quotes(heading + ":") + " must come first");
    if (name == "max") sense_ = Sense::maximize;
    if (name != "soft") {
      objective_ = read_terms();
    } else if (peek() != ';') {
      bound_ = whole_number("a bound", 0, kForbidden - 1);
    }
    expect(';', "';'");
  }

  void read_constraint(Cost penalty) {
    const std::vector<Term> terms = read_terms();
    const Relation relation = take('>')   ? Relation::at_least
                              : take('<') ? Relation::at_most
                                          : Relation::equal;
    expect('=', "a relation: >=, = or <=");
    const std::int64_t total = whole_number("a whole number", -kForbidden, kForbidden);
    expect(';', "';'");

    Statement statement{.line = in_.line()};
    absl::flat_hash_map<int, int> positions;
    Tally tally{.tariff = tariff_for(relation, total, penalty)};
    for (const Term& term : terms) {
      std::vector<ScopeValue> literals;
      for (std::size_t i = 0; i < term.variables.size(); ++i) {
        const auto [position, is_new] = positions.try_emplace(term.variables[i], positions.size());
        if (is_new) statement.scope.push_back(term.variables[i]);
        literals.push_back({position->second, term.values[i]});
      }
      if (term.coefficient.decimals_needed() > 0) {
        throw ErrorAtLine(term.line, "the coefficients of a constraint must be whole numbers");
      }
      if (literals.size() == 1) {
        tally.terms.push_back({literals[0], units(term, 0)});
      } else {
        tally.products.push_back({std::move(literals), units(term, 0)});
      }
    }
    statement.constraint =
        std::make_shared<Constraint>(Constraint{.kind = "linear",
                                                .sizes = std::vector(statement.scope.size(), 2),
                                                .rule = Tallies{{std::move(tally)}, {}, true},
                                                .is_hard = penalty == kForbidden});
    in_.budget().charge(sizeof(Function) + sizeof(Constraint) + sizeof(Tally));
    statements_.push_back(std::move(statement));
  }

  static bool is_name(char first) {
    return first != '\0' && !is_digit(first) && std::string_view("+-.").find(first) == kNowhere &&
           kSeparators.find(first) == kNowhere;
  }

  /// A sign may stand apart, and a coefficient of 1 may be left out.
  Decimal signed_number(const char* what, bool may_be_one) {
    const bool is_negative = take('-');
    if (!is_negative) take('+');
    Decimal number{.digits = 1};
    if (!may_be_one || !is_name(peek())) {
      const std::string text = word(what);
      const std::optional<Decimal> parsed = parse_decimal(text);
      if (!parsed) unexpected(what, text);
      number = *parsed;
    }
    if (is_negative) number.digits = -number.digits;
    return number;
  }

  std::int64_t whole_number(const char* what, std::int64_t low, std::int64_t high) {
    const Decimal number = signed_number(what, false);
    const std::optional<Wide> value = number.decimals_needed() > 0 ? std::nullopt : number.units(0);
    if (value && *value >= low && *value <= high) return static_cast<std::int64_t>(*value);
    throw Error(fmt::format("expected {} from {} to {}", what, low, high));
  }

  std::vector<Term> read_terms() {
    constexpr std::size_t kBytesPerLiteral = 64;
    std::vector<Term> terms;
    while (!pending_name_.empty() || (peek() != '\0' && kSeparators.find(peek()) == kNowhere)) {
      Term& term = terms.emplace_back(Term{{.digits = 1}});
      if (pending_name_.empty()) term.coefficient = signed_number("a coefficient", true);
      term.line = in_.line();
      do {
        in_.budget().charge(kBytesPerLiteral);
        add_literal(term,
                    pending_name_.empty() ? word("a variable") : std::exchange(pending_name_, {}));
      } while (is_name(peek()));
    }
    return terms;
  }

  void add_literal(Term& term, std::string_view literal) {
    const bool is_negated = literal.starts_with('~');
    const std::string_view name = literal.substr(is_negated);
    if (name.empty() || !is_name(name[0]) || name.find_first_of("~+") != kNowhere) {
      unexpected("a variable", literal);
    }
    term.variables.push_back(variable_called(name));
    term.values.push_back(is_negated ? 0 : 1);
  }

  int variable_called(std::string_view name) {
    std::int64_t number = 0;
    const char* end = name.data() + name.size();
    if (name[0] == 'x' && std::from_chars(name.data() + 1, end, number).ptr == end && number >= 1 &&
        number <= declared_ && name[1] != '0') {
      return static_cast<int>(number - 1);
    }
    const auto [entry, is_new] = numbers_.try_emplace(std::string(name), declared_ + names_.size());
    if (is_new) {
      require_utf8(name);
      if (entry->second >= kMaxVariables) throw Error("there are too many variables");
      in_.budget().charge(2 * (name.size() + sizeof(Variable)));
      names_.emplace_back(name);
    }
    return entry->second;
  }

  static Cost units(const Term& term, int decimals) {
    const std::optional<Wide> units = term.coefficient.units(decimals);
    if (units && *units<kForbidden&& * units> - kForbidden) return static_cast<Cost>(*units);
    throw ErrorAtLine(term.line, "a coefficient overflows 64 bits");
  }

  Model build() {
    int decimals = 0;
    for (const Term& term : objective_) {
      const int needed = term.coefficient.decimals_needed();
      if (needed > kMostDecimals && !in_.has_warned()) {
        in_.warn(term.line,
                 fmt::format("coefficients are cut off after {} decimals", kMostDecimals));
      }
      decimals = std::clamp(needed, decimals, kMostDecimals);
    }
    Model model(sense_, decimals);
    model.set_bound(bound_);
    require_use_of_variables(declared_, declared_at_, in_);
    for (std::int64_t number = 1; number <= declared_; ++number) {
      in_.budget().charge(sizeof(Variable));
      model.add_variable(2, fmt::format("x{}", number));
    }
    for (std::string& name : names_) model.add_variable(2, std::move(name));
    for (const Term& term : objective_) {
      charge_function(term.variables.size(), in_.budget());
      model.add_clause(term.variables, term.values, units(term, decimals));
    }
    for (auto& [scope, constraint, line] : statements_) {
      try {
        model.add_constraint(std::move(scope), std::move(constraint));
      } catch (const Error& error) {
        throw ErrorAtLine(line, error.what());
      }
    }
    return model;
  }

  static constexpr std::size_t kNowhere = std::string_view::npos;

  Tokenizer& in_;
  bool is_in_header_ = true;
  std::int64_t declared_ = 0;  ///< x1 to this come first
  std::int64_t declared_at_ = 0;
  std::vector<std::string> names_;  ///< of the other variables
  absl::flat_hash_map<std::string, int> numbers_;
  std::string pending_name_;  ///< a literal that was read in case it was a heading
  Sense sense_ = Sense::minimize;
  std::optional<Cost> bound_;
  std::vector<Term> objective_;
  std::vector<Statement> statements_;
};

}  // namespace

Model read_pseudo_boolean(Tokenizer& in) { return OpbReader(in).read(); }

}  // namespace arbopt::formats
