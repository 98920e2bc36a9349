// The uai, LG and Ergo formats: domain sizes, all scopes, then a dense table for each scope.
// Entries are used as written. Rows of a Bayesian network are never normalised, because published
// files fold evidence into them.
#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "formats/building.hpp"
#include "formats/limits.hpp"
#include "formats/readers.hpp"

namespace arbopt::formats {
namespace {

using Scopes = std::vector<std::vector<int>>;

void read_domains(Tokenizer& in, Model& model) {
  const std::int64_t count = in.count("the number of variables", kMaxVariables, 1);
  for (std::int64_t i = 0; i < count; ++i) {
    add_variable(model, in.integer("a domain size", 1, kMaxDomainSize), in.budget());
  }
}

Scopes read_scopes(Tokenizer& in, const Model& model, std::int64_t count) {
  Scopes scopes;
  for (std::int64_t i = 0; i < count; ++i) {
    scopes.push_back(read_scope(in, model, in.count("the size of a scope", kMaxArity, 1)));
  }
  return scopes;
}

double read_entry(Tokenizer& in, Entries kind) {
  const double entry = in.real("a table entry");
  if (entry < 0 && kind == Entries::factors) {
    throw Error(fmt::format("the probability {} is negative; for logarithms use .LG", entry));
  }
  if (entry > std::numeric_limits<double>::max()) throw Error("a table entry cannot be infinite");
  return entry;
}

FactorTable read_entries(Tokenizer& in, std::size_t count, Entries kind) {
  constexpr std::size_t kFirstStep = 1 << 16;
  std::vector<double> entries;
  // The table grows in steps, because a stream may end long before the count that it announced.
  for (std::size_t done = 0; done < count;) {
    const std::size_t size = std::min(count, std::max(kFirstStep, 2 * done));
    in.budget().charge((size - done) * sizeof(double));
    entries.reserve(size);
    entries.resize(size);
    while (done < size) {
      done += in.plain_reals(std::span(entries).subspan(done), kind == Entries::log_factors);
      if (done < size) entries[done++] = read_entry(in, kind);
    }
  }
  return {std::move(entries)};
}

void read_tables(Tokenizer& in, Model& model, Scopes scopes) {
  for (std::vector<int>& scope : scopes) {
    const std::int64_t count = in.count("the size of a table", kMaxTableEntries, 1);
    const std::int64_t tuples = count_tuples(domain_sizes(model, scope));
    if (count != tuples) {
      throw Error(fmt::format("table {} announces {} entries, but its scope has {}{} tuples",
                              model.functions().size(), count,
                              tuples > kMaxTableEntries ? "at least " : "", tuples));
    }
    model.add_factors(std::move(scope), read_entries(in, count, model.entries()));
  }
}

Model read_network(Tokenizer& in, Entries kind) {
  in.set_comments(Comments::line);
  const std::string_view type = in.word("MARKOV or BAYES");
  if (lower_case(type) != "markov" && lower_case(type) != "bayes") {
    unexpected("MARKOV or BAYES", type);
  }
  Model& model = in.budget().keep(Model(kind));
  read_domains(in, model);
  const std::int64_t count = in.count("the number of functions", kMaxFunctions, 3);
  read_tables(in, model, read_scopes(in, model, count));
  in.expect_end(fmt::format("the {} tables that the header announces", count));
  return std::move(model);
}

}  // namespace

Model read_uai(Tokenizer& in) { return read_network(in, Entries::factors); }

Model read_lg(Tokenizer& in) { return read_network(in, Entries::log_factors); }

// Table i is on the parents of variable i, in the order given, and then on i itself.
Model read_ergo(Tokenizer& in) {
  in.set_comments(Comments::block);
  Model& model = in.budget().keep(Model(Entries::factors));
  read_domains(in, model);
  Scopes scopes = read_scopes(in, model, model.variables().size());
  for (int child = 0; child < std::ssize(scopes); ++child) scopes[child].push_back(child);
  read_tables(in, model, std::move(scopes));
  // Names and labels follow. They are passed over, to reach the checksum of a compressed file.
  while (!in.at_end()) in.word("a name");
  return std::move(model);
}

}  // namespace arbopt::formats
