// The qpbo format: `variables terms`, then each term as `i j weight`, counting from 1. A term is
// worth weight * x_i if i = j, and otherwise 2 * weight * x_i * x_j. A negative number of variables
// makes them spins (+1, -1) instead of bits, and a negative number of terms maximises.
#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

#include "formats/building.hpp"
#include "formats/limits.hpp"
#include "formats/readers.hpp"

namespace arbopt::formats {
namespace {

constexpr int kMostQpboDecimals = 7;  // the format's own precision

struct QuadraticTerm {
  int first;
  int second;
  std::int64_t line;
  Decimal worth;  // with the factor 2
};

QuadraticTerm read_term(Tokenizer& in, std::int64_t variables) {
  QuadraticTerm term{};
  term.first = in.integer("a variable number", 1, variables) - 1;
  term.second = in.integer("a variable number", 1, variables) - 1;
  const std::string_view word = in.word("a weight");
  const std::optional<Decimal> weight = parse_decimal(word);
  if (!weight) unexpected("a weight", word);
  term.line = in.line();
  term.worth = *weight;
  if (term.first != term.second) term.worth.digits *= 2;
  if (!in.has_warned() && term.worth.decimals_needed() > kMostQpboDecimals) {
    in.warn(term.line, fmt::format("weights such as {} are rounded to {} decimals", in_quotes(word),
                                   kMostQpboDecimals));
  }
  return term;
}

Cost rounded(const QuadraticTerm& term, int decimals) {
  if (const std::optional<Wide> tenths = term.worth.units(decimals + 1)) {
    const Wide units = (*tenths + (*tenths < 0 ? -5 : 5)) / 10;
    if (units < kForbidden && units > -kForbidden) return static_cast<Cost>(units);
  }
  throw ErrorAtLine(term.line, fmt::format("this term overflows 64 bits at {} decimals", decimals));
}

void add_term(Model& model, const QuadraticTerm& term, bool spins) {
  using Costs = std::vector<Cost>;
  const Cost w = rounded(term, model.decimals());
  if (term.first == term.second) {
    model.add_costs({term.first}, {spins ? Costs{w, -w} : Costs{0, w}});
  } else {
    model.add_costs({term.first, term.second}, {spins ? Costs{w, -w, -w, w} : Costs{0, 0, 0, w}});
  }
}

}  // namespace

Model read_qpbo(Tokenizer& in) {
  in.set_comments(Comments::line);
  const std::int64_t variables =
      in.integer("the number of variables", -kMaxVariables, kMaxVariables);
  const std::int64_t count = in.integer("the number of terms", -kMaxFunctions, kMaxFunctions);
  const std::int64_t header_line = in.line();
  in.require_room("the number of terms", std::abs(count), 3);
  std::vector<QuadraticTerm> terms;
  int decimals = 0;
  while (std::ssize(terms) < std::abs(count)) {
    make_room(terms, 1, in.budget());
    terms.push_back(read_term(in, std::abs(variables)));
    decimals = std::clamp(terms.back().worth.decimals_needed(), decimals, kMostQpboDecimals);
  }
  in.expect_end(fmt::format("the {} terms that the header announces", terms.size()));

  Model& model = in.budget().keep(Model(count < 0 ? Sense::maximize : Sense::minimize, decimals));
  add_binary_variables(model, std::abs(variables), header_line, in);
  for (const QuadraticTerm& term : terms) {
    charge_function(2, in.budget());
    add_term(model, term, variables < 0);
  }
  return std::move(model);
}

}  // namespace arbopt::formats
