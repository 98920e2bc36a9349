// model -> network of factors -> sum -> result.
#include <new>

#include "questions/question.hpp"
#include "structure/ordering.hpp"
#include "sums/exact_sum.hpp"
#include "sums/plan_sum.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {
namespace {

SumResult sum_of_factors(const Model& model, Settings settings, const Stopwatch& stopwatch,
                         bool wants_marginals) {
  const std::optional<SumEncoding> encoding = encode_for_question(model, settings, stopwatch);
  SumMonitor monitor(settings, stopwatch);
  monitor.announce("bucket", "its tables fit");
  ExactSum sum;
  if (encoding) {
    Effort effort(monitor);
    const Hypergraph shape = hypergraph_of(encoding->network);
    const auto program = plan_sum(shape, find_ordering(shape, 10'000'000), wants_marginals,
                                  {static_cast<double>(settings.memory_bytes)}, effort);
    if (program) sum = exact_sum(encoding->network, *program, settings, monitor);
  }
  SumResult result = monitor.result();
  if (sum.is_complete) {
    result.status = sum.log_sum == -HUGE_VAL ? SumStatus::infeasible : SumStatus::exact;
    result.log_sum = result.log_lower = result.log_upper = sum.log_sum;
    if (wants_marginals && result.status == SumStatus::exact) {
      result.marginals = encoding->lift(std::move(sum.marginals), model.variables().size());
    }
  }
  result.seconds = stopwatch.seconds();
  return result;
}

}  // namespace

SumResult count(const Model& model, const Options& options, Counted counted, const Tuning& tuning) {
  const Stopwatch stopwatch;
  if (model.entries() == Entries::costs) throw Error("solutions cannot be counted yet");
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
