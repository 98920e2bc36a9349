// The cnf and wcnf formats. The header tells the dialect: `p cnf` gives every clause weight 1,
// `p wcnf` puts a weight before each and may name the weight from which a clause is hard, and a
// file without a header marks hard clauses with `h`. Literal j is variable j - 1 taking value 1.
#include <fmt/core.h>

#include <cstdlib>

#include "formats/building.hpp"
#include "formats/limits.hpp"
#include "formats/readers.hpp"

namespace arbopt::formats {
namespace {

struct Header {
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
  const std::int64_t line = in.line();
  if (header.weighted && !in.at_end() && in.line() == line) {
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

void grow_to(std::int64_t variables, Model& model, Budget& budget) {
  const std::int64_t missing = variables - std::ssize(model.variables());
  if (missing > 0) add_variables(model, missing, 2, budget);
}

void read_clause(Tokenizer& in, const Header& header, Model& model) {
  const Cost weight = read_weight(in, header);
  const std::int64_t line = in.line();
  const std::int64_t last = header.variables.value_or(kMaxVariables);
  std::vector<int> scope;
  std::vector<int> falsifying;
  while (const std::int64_t literal = in.integer("a literal or the closing 0", -last, last)) {
    if (scope.size() == kMaxArity) {
      throw ErrorAtLine(line, fmt::format("a clause exceeds the limit of {} literals", kMaxArity));
    }
    grow_to(std::abs(literal), model, in.budget());
    scope.push_back(std::abs(literal) - 1);
    falsifying.push_back(literal < 0);
  }
  charge_function(2 * scope.size(), in.budget());
  model.add_clause(std::move(scope), std::move(falsifying), weight);
}

}  // namespace

Model read_clauses(Tokenizer& in) {
  const Header header = read_header(in);
  Model model;
  std::int64_t count = 0;
  // The files of SATLIB end in "% 0".
  const auto finished = [&] { return in.at_end() || (in.peek() == '%' && header.clauses); };
  for (; !finished(); ++count) {
    if (count == header.clauses.value_or(kMaxFunctions)) {
      in.expect_end(fmt::format("the {} clauses that the header announces", count));
    }
    read_clause(in, header, model);
  }
  if (count < header.clauses.value_or(0)) {
    throw ErrorAtLine(in.last_line(),
                      fmt::format("the file ends after {} of {} clauses", count, *header.clauses));
  }
  grow_to(header.variables.value_or(0), model, in.budget());
  return model;
}

}  // namespace arbopt::formats
