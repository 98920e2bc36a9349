// model -> network of factors -> simplified network -> marginal MAP -> values of the model.
#include "questions/query/solve_query.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "plan/solve.hpp"
#include "questions/question.hpp"
#include "sums/simplify_sum.hpp"
#include "sums/sum_part.hpp"

namespace arbopt {
namespace {

std::vector<bool> checked_query(const Model& model, const std::vector<int>& variables) {
  if (model.entries() == Entries::costs) {
    throw Error(
        "a query sums out the other variables, which needs a model of factors; for costs, use "
        "--project");
  }
  std::vector<bool> is_queried(model.variables().size());
  for (const int variable : variables) {
    if (variable < 0 || variable >= is_queried.size()) {
      throw Error(fmt::format("query variable {} is out of range: the model has {} variables",
                              variable, is_queried.size()));
    }
    if (is_queried[variable]) {
      const std::string& name = model.variables()[variable].name;
      throw Error(fmt::format("variable {} is in the query twice",
                              name.empty() ? std::to_string(variable) : name));
    }
    is_queried[variable] = true;
  }
  return is_queried;
}

bool leaves_nothing_to_sum(const Model& model, const Options& options, std::vector<bool> is_given) {
  for (const Observation& observation : options.observations) is_given[observation.variable] = true;
  for (int variable = 0; variable < is_given.size(); ++variable) {
    if (!is_given[variable] && model.variables()[variable].size > 1) return false;
  }
  return true;
}

/// `query` has a value for each variable of the network.
QueryResult simplify_and_answer(FactorNetwork network, const std::vector<bool>& is_queried,
                                Settings settings, const Stopwatch& stopwatch,
                                SumMonitor& monitor) {
  Effort effort(monitor);
  const SimplifiedSum simplified = simplify_sum(
      std::move(network), settings.simplify ? SumReductions::for_sum : SumReductions::evidence,
      settings.memory_bytes / 4, effort, is_queried);
  settings.memory_bytes -= std::min(simplified.copied_bytes, settings.memory_bytes / 2);
  SumPart rest = joined(split_sum(simplified.network, settings.order));
  rest.network.log_constant = simplified.network.log_constant;
  settings.order = rest.order;
  monitor.count(Counter::eliminated_variables, is_queried.size() - rest.variables.size());
  std::vector<bool> is_rest_queried;
  for (const int variable : rest.variables) is_rest_queried.push_back(is_queried[variable]);

  QueryResult result = answer_query(std::move(rest.network), std::move(is_rest_queried), settings,
                                    stopwatch, monitor);
  if (!result.query) return result;
  Assignment values(is_queried.size());
  for (int i = 0; i < rest.variables.size(); ++i) values[rest.variables[i]] = (*result.query)[i];
  for (auto change = simplified.changes.rbegin(); change != simplified.changes.rend(); ++change)
    values[change->variable] = change->images[values[change->source]];
  result.query = std::move(values);
  return result;
}

/// `query` has a value for each variable of the model.
QueryResult encode_and_answer(const Model& model, const std::vector<int>& variables,
                              std::vector<bool> is_queried, Settings settings,
                              const Stopwatch& stopwatch) {
  std::optional<SumEncoding> encoding = encode_for_question(model, settings, stopwatch, variables);
  if (!encoding) return {stopped_early(model, settings, stopwatch)};
  SumMonitor monitor(settings, stopwatch);
  monitor.count(Counter::helper_variables, encoding->network.sizes.size() - is_queried.size());
  is_queried.resize(encoding->network.sizes.size());
  QueryResult result =
      simplify_and_answer(std::move(encoding->network), is_queried, settings, stopwatch, monitor);
  if (result.query) result.query = encoding->cut.lift(std::move(*result.query));
  return result;
}

}  // namespace

QueryResult solve_query(const Model& model, const std::vector<int>& variables,
                        const Options& options, const Tuning& tuning) {
  const Stopwatch stopwatch;
  std::vector<bool> is_queried = checked_query(model, variables);
  const Settings settings = settings_for_question(model, options, tuning, "--query", true);
  QueryResult result;
  // Of the options that a query takes, `solve` lacks an order unless its method is given.
  const bool is_plain = options.method == Method::automatic && settings.order.empty();
  if (is_plain && leaves_nothing_to_sum(model, options, is_queried)) {
    result = {solve(model, options, tuning)};
    result.query = std::exchange(result.assignment, std::nullopt);
  } else {
    result = encode_and_answer(model, variables, std::move(is_queried), settings, stopwatch);
  }
  if (result.query) {
    std::vector<int> values;
    for (const int variable : variables) values.push_back((*result.query)[variable]);
    result.query = std::move(values);
  }
  result.sense = Sense::maximize;
  result.seconds = stopwatch.seconds();
  return result;
}

QueryResult solve_query(const Model& model, const std::vector<int>& variables,
                        const Options& options) {
  return solve_query(model, variables, options, Tuning());
}

}  // namespace arbopt
