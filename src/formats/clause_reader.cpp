// The cnf and wcnf formats. The header tells the dialect: `p cnf` gives every clause weight 1,
// `p wcnf` puts a weight before each and may name the weight from which a clause is hard, and a
// file without a header marks hard clauses with `h`. ScopeValue j is variable j - 1 taking value 1.
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "formats/building.hpp"
#include "formats/limits.hpp"
#include "formats/readers.hpp"

namespace arbopt::formats {
namespace {

struct Header {
  std::int64_t line = 0;
  bool weighted = true;
  std::optional<std::int64_t> variables;
  std::optional<std::int64_t> clauses;
  std::optional<Wide> top;
};

Header read_header(Tokenizer& in) {
  Header header;
  in.set_comments(Comments::dimacs);
  if (in.at_end()) in.word("a header or a clause");
  if (in.peek() != 'p' && in.peek() != 'P') return header;
  in.set_comments(Comments::none);  // "cnf" would pass for one
  if (const std::string_view p = in.word("p"); p.size() != 1) unexpected("p", p);
  const std::string dialect = lower_case(in.word("cnf or wcnf"));
  if (dialect != "cnf" && dialect != "wcnf") unexpected("cnf or wcnf", dialect);
  in.set_comments(Comments::dimacs);
  header.weighted = dialect == "wcnf";
  header.variables = in.integer("the number of variables", 0, kMaxVariables);
  header.clauses = in.count("the number of clauses", kMaxFunctions, 1);
  header.line = in.line();
  if (header.weighted && !in.at_end() && in.line() == header.line) {
    header.top = in.natural("the weight of hard clauses");
  }
  return header;
}

Cost read_weight(Tokenizer& in, const Header& header) {
  if (!header.weighted) return 1;
  if (in.peek() == 'h' || in.peek() == 'H') {
    if (const std::string_view mark = in.word("h"); mark.size() != 1) unexpected("a weight", mark);
    return kForbidden;
  }
  const Wide weight = in.natural("a weight");
  if (header.top && weight >= *header.top) return kForbidden;
  if (weight >= kForbidden) throw Error("the weight of a soft clause overflows 64 bits");
  return static_cast<Cost>(weight);
}

/// All clauses, end to end. They wait here until the number of variables is known to be credible.
struct Clauses {
  std::vector<Cost> weights;
  std::vector<int> literals;  // a 0 ends each clause
  std::int64_t variables = 0;
  std::int64_t variables_line = 0;
};

void read_clause(Tokenizer& in, const Header& header, Clauses& clauses) {
  make_room(clauses.weights, 1, in.budget());
  clauses.weights.push_back(read_weight(in, header));
  const std::int64_t last = header.variables.value_or(kMaxVariables);
  for (std::int64_t size = 0; size <= kMaxArity; ++size) {
    const int literal = in.integer("a literal or the closing 0", -last, last);
    make_room(clauses.literals, 1, in.budget());
    clauses.literals.push_back(literal);
    if (literal == 0) return;
    if (std::abs(literal) > clauses.variables) {
      clauses.variables = std::abs(literal);
      clauses.variables_line = in.line();
    }
  }
  throw Error(fmt::format("a clause exceeds the limit of {} literals", kMaxArity));
}

Model model_of(const Clauses& clauses, Tokenizer& in) {
  Model& model = in.budget().keep(Model());
  add_binary_variables(model, clauses.variables, clauses.variables_line, in);
  auto literal = clauses.literals.begin();
  for (const Cost weight : clauses.weights) {
    const std::size_t size = std::find(literal, clauses.literals.end(), 0) - literal;
    charge_function(2 * size, in.budget());
    std::vector<int> scope(size);
    std::vector<int> falsifying(size);
    for (std::size_t i = 0; i < size; ++i, ++literal) {
      scope[i] = std::abs(*literal) - 1;
      falsifying[i] = *literal < 0;
    }
    ++literal;
    model.add_clause(std::move(scope), std::move(falsifying), weight);
  }
  return std::move(model);
}

}  // namespace

Model read_clauses(Tokenizer& in) {
  const Header header = read_header(in);
  Clauses clauses{.variables = header.variables.value_or(0), .variables_line = header.line};
  // The files of SATLIB end in "% 0".
  while (!in.at_end() && !(in.peek() == '%' && header.clauses)) {
    if (std::ssize(clauses.weights) == header.clauses.value_or(kMaxFunctions)) {
      in.expect_end(
          fmt::format("the {} clauses that the header announces", clauses.weights.size()));
    }
    read_clause(in, header, clauses);
  }
  if (std::ssize(clauses.weights) < header.clauses.value_or(0)) {
    throw ErrorAtLine(in.last_line(), fmt::format("the file ends after {} of {} clauses",
                                                  clauses.weights.size(), *header.clauses));
  }
  return model_of(clauses, in);
}

}  // namespace arbopt::formats
