// model -> network of factors -> sum -> result.
#include <optional>
#include <utility>

#include "questions/best_assignment.hpp"
#include "questions/count_solutions.hpp"
#include "questions/question.hpp"
#include "sums/answer_sum.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {
namespace {

SumResult sum_of_factors(const Model& model, Settings settings, const Stopwatch& stopwatch,
                         bool wants_marginals) {
  std::optional<SumEncoding> encoding = encode_for_question(model, settings, stopwatch);
  SumMonitor monitor(settings, stopwatch);
  SumResult result;
  if (encoding) {
    monitor.count(Counter::helper_variables,
                  encoding->network.sizes.size() - model.variables().size());
    result = answer_sum(std::move(encoding->network), wants_marginals,
                        assignment_finder(settings, monitor), settings, stopwatch, monitor);
    if (!result.marginals.empty()) {
      result.marginals = encoding->lift(std::move(result.marginals), model.variables().size());
    }
  } else {
    monitor.announce("bucket", "the run was stopped while the model was being encoded");
    result = monitor.result();
  }
  result.seconds = stopwatch.seconds();
  return result;
}

}  // namespace

SumResult count(const Model& model, const Options& options, Counted counted, const Tuning& tuning) {
  const Stopwatch stopwatch;
  if (model.entries() == Entries::costs) return count_solutions(model, options, counted, tuning);
  if (counted == Counted::optima) {
    throw Error(
        "optima are counted only in a model of costs, where ties are exact; for factors, "
        "leave out --optimal, or list the best with solve --best");
  }
  return sum_of_factors(model, settings_for_question(model, options, tuning, "count"), stopwatch,
                        false);
}

SumResult marginals(const Model& model, const Options& options, const Tuning& tuning) {
  const Stopwatch stopwatch;
  if (model.entries() == Entries::costs) {
    throw Error(
        "marginals need a model of factors, such as a Bayesian or Markov network; this "
        "one has costs, whose solutions count can tell");
  }
  return sum_of_factors(model, settings_for_question(model, options, tuning, "marginals"),
                        stopwatch, true);
}

SumResult count(const Model& model, const Options& options, Counted counted) {
  return count(model, options, counted, {});
}

SumResult marginals(const Model& model, const Options& options) {
  return marginals(model, options, {});
}

}  // namespace arbopt
