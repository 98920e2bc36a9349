// The cnf and wcnf formats. Literal j is variable j - 1 taking value 1. The header tells the
// dialect: `p cnf` gives every clause weight 1, and `p wcnf` puts a weight before each and may name
// the weight from which a clause is hard. Without a header `h` marks a hard clause, and the others
// have weights if the format is wcnf or there is an `h`.
#include <absl/container/flat_hash_map.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <span>
#include <utility>

#include "formats/building.hpp"
#include "formats/decimals.hpp"
#include "formats/limits.hpp"
#include "formats/readers.hpp"
#include "model/unweighted_clauses.hpp"

namespace arbopt::formats {
namespace {

/// What the first word of a clause is.
enum class Lead { literal, weight, undecided };

class ClauseReader {
 public:
  ClauseReader(Tokenizer& in, Lead without_header) : in_(in), lead_(without_header) {}

  Model read() {
    read_header();
    // The files of SATLIB end in "% 0".
    while (!in_.at_end() && !(announced_ && in_.take("%"))) {
      if (std::ssize(clauses_) == announced_.value_or(kMaxFunctions)) {
        in_.expect_end(fmt::format("the {} clauses that the header announces", clauses_.size()));
      }
      read_clause();
    }
    if (std::ssize(clauses_) < announced_.value_or(0)) {
      throw ErrorAtLine(in_.last_line(), fmt::format("the file ends after {} of {} clauses",
                                                     clauses_.size(), *announced_));
    }
    in_.take("0");
    if (!in_.at_end()) in_.warn(in_.line(), "the text after '%' is left out");
    if (clauses_.empty() && !announced_) in_.warn(in_.last_line(), "the file has no clauses");
    if (lead_ == Lead::undecided) make_leads_literals();
    if (lead_ == Lead::weight && !announced_ && split_clause_line_ > 0) {
      in_.warn(split_clause_line_,
               "this clause goes on in the next line; if its closing 0 is missing, the next weight "
               "has become a literal");
    }
    return build();
  }

 private:
  /// The weight's fields stand apart, which saves a third of the memory.
  struct Clause {
    Wide digits = 1;
    std::int64_t line = 0;
    int exponent = 0;
    bool is_hard = false;
    bool ends_with_lead = false;  ///< it is a lone 0

    Decimal weight() const { return {digits, exponent}; }
  };

  void read_header() {
    in_.set_comments(Comments::dimacs);
    if (in_.peek() != 'p' && in_.peek() != 'P') return;
    in_.set_comments(Comments::none);  // "cnf" would pass for one
    if (const std::string_view p = in_.word("p"); p.size() != 1) unexpected("p", p);
    const std::string dialect = lower_case(in_.word("cnf or wcnf"));
    if (dialect != "cnf" && dialect != "wcnf") unexpected("cnf or wcnf", dialect);
    in_.set_comments(Comments::dimacs);
    lead_ = dialect == "wcnf" ? Lead::weight : Lead::literal;
    variables_ = last_variable_ = in_.integer("the number of variables", 0, kMaxVariables);
    announced_ = in_.count("the number of clauses", kMaxFunctions, 1);
    variables_line_ = in_.line();
    const auto line_goes_on = [&] { return !in_.at_end() && in_.line() == variables_line_; };
    if (lead_ == Lead::weight && line_goes_on()) {
      top_ = without_float_noise(in_.decimal("the weight of hard clauses"));
      if (top_->digits < 0) throw Error("the weight of hard clauses cannot be negative");
    }
    if (line_goes_on()) in_.warn(in_.line(), "the rest of the header's line is read as a clause");
  }

  void read_clause() {
    make_room(clauses_, 1, in_.budget());
    Clause& clause = clauses_.emplace_back(Clause{.line = in_.line()});
    if (lead_ != Lead::literal) read_lead(clause);
    for (std::int64_t size = 0; size <= kMaxArity; ++size) {
      const int literal = clause.ends_with_lead ? 0
                                                : in_.integer("a literal or the closing 0",
                                                              -last_variable_, last_variable_);
      make_room(literals_, 1, in_.budget());
      literals_.push_back(literal);
      note_variable(literal, in_.line());
      if (literal != 0) continue;
      if (in_.line() > clause.line && split_clause_line_ == 0) split_clause_line_ = clause.line;
      return;
    }
    throw Error(fmt::format("a clause exceeds the limit of {} literals", kMaxArity));
  }

  void read_lead(Clause& clause) {
    if (in_.peek() == 'h' || in_.peek() == 'H') {
      if (const std::string_view mark = in_.word("h"); mark.size() != 1)
        unexpected("a weight", mark);
      clause.is_hard = true;
      lead_ = Lead::weight;
      return;
    }
    const Decimal weight = without_float_noise(in_.decimal("a weight"));
    clause.digits = weight.digits;
    clause.exponent = weight.exponent;
    clause.is_hard = top_ && !is_less(weight, *top_);
    clause.ends_with_lead = lead_ == Lead::undecided && weight.digits == 0 && in_.at_line_end();
  }

  void note_variable(int literal, std::int64_t line) {
    if (std::abs(literal) <= variables_) return;
    variables_ = std::abs(literal);
    variables_line_ = line;
  }

  /// No `h` has come, so what was kept as each clause's weight is its first literal.
  void make_leads_literals() {
    if (!clauses_.empty() &&
        std::ranges::all_of(clauses_, [](const Clause& c) { return c.digits > 0; })) {
      in_.warn(clauses_[0].line,
               "without a header the clauses have no weights; if their first "
               "numbers are weights, read the file as wcnf");
    }
    std::vector<Clause> clauses;
    std::vector<int> literals;
    make_room(clauses, clauses_.size(), in_.budget());
    make_room(literals, literals_.size() + clauses_.size(), in_.budget());
    auto rest = literals_.begin();
    for (const Clause& clause : clauses_) {
      const Wide lead = clause.weight().units(0).value_or(kForbidden);
      if (clause.weight().decimals_needed() > 0 || lead > kMaxVariables || lead < -kMaxVariables) {
        throw ErrorAtLine(clause.line,
                          "this clause does not begin with a literal; if the file has weights, "
                          "read it as wcnf");
      }
      note_variable(static_cast<int>(lead), clause.line);
      if (!clause.ends_with_lead) literals.push_back(static_cast<int>(lead));
      if (!clause.ends_with_lead && lead == 0) clauses.emplace_back();
      const auto end = std::find(rest, literals_.end(), 0) + 1;
      literals.insert(literals.end(), std::exchange(rest, end), end);
      clauses.emplace_back();
    }
    clauses_ = std::move(clauses);
    literals_ = std::move(literals);
  }

  Model build() {
    DecimalScale scale;
    for (const Clause& clause : clauses_) {
      if (!clause.is_hard) scale.add(clause.weight());
    }
    Model& model = in_.budget().keep(Model(Sense::minimize, scale.decimals()));
    add_binary_variables(model, variables_, variables_line_, in_);
    model.reserve_functions(clauses_.size());
    auto literal = literals_.begin();
    for (const Clause& clause : clauses_) {
      const std::size_t size = std::find(literal, literals_.end(), 0) - literal;
      charge_function(2 * size, in_.budget());
      const Cost cost = clause.is_hard
                            ? kForbidden
                            : objective_cost(clause.weight(), model.decimals(), clause.line, in_);
      add_clause({literal, size}, cost, model);
      literal += static_cast<std::ptrdiff_t>(size) + 1;
    }
    if (lead_ != Lead::weight) UnweightedClauses::mark(model);
    return std::move(model);
  }

  /// Short clauses of one weight and the same signs share a table. Allocating those, here and again
  /// in the network, would take longer than solving many a problem.
  void add_clause(std::span<const int> literals, Cost cost, Model& model) {
    constexpr std::size_t kLongestShared = 8;
    constexpr std::size_t kMostShared = 2000;
    std::vector<int> scope(literals.size());
    unsigned signs = 1;
    for (std::size_t i = 0; i < literals.size(); ++i) {
      scope[i] = std::abs(literals[i]) - 1;
      signs = 2 * signs + (literals[i] < 0 ? 1 : 0);
    }
    if (literals.size() <= kLongestShared) {
      if (const auto known = first_alike_.find({cost, signs}); known != first_alike_.end()) {
        model.add_shared(std::move(scope), known->second);
        return;
      }
      if (first_alike_.size() < kMostShared)
        first_alike_[{cost, signs}] = static_cast<int>(model.functions().size());
    }
    std::vector<int> falsifying(literals.size());
    for (std::size_t i = 0; i < literals.size(); ++i) falsifying[i] = literals[i] < 0 ? 1 : 0;
    model.add_clause(std::move(scope), std::move(falsifying), cost);
  }

  Tokenizer& in_;
  Lead lead_;
  std::optional<std::int64_t> announced_;  ///< clauses; nothing without a header
  std::optional<Decimal> top_;
  std::int64_t last_variable_ = kMaxVariables;
  std::int64_t variables_ = 0;
  std::int64_t variables_line_ = 0;
  std::int64_t split_clause_line_ = 0;  ///< of the first clause that takes several lines
  // These wait here until the number of variables is known to be credible.
  std::vector<Clause> clauses_;
  std::vector<int> literals_;  ///< a 0 ends each clause
  absl::flat_hash_map<std::pair<Cost, unsigned>, int> first_alike_;
};

}  // namespace

Model read_cnf(Tokenizer& in) { return ClauseReader(in, Lead::undecided).read(); }

Model read_wcnf(Tokenizer& in) { return ClauseReader(in, Lead::weight).read(); }

}  // namespace arbopt::formats
