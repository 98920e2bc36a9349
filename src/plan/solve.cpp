// model -> network -> method -> assignment -> checked result.
#include "plan/solve.hpp"

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

#include "model/encode.hpp"
#include "plan/method_table.hpp"
#include "plan/other_algebras.hpp"
#include "plan/pipeline.hpp"
#include "plan/run_monitor.hpp"

namespace arbopt {
namespace {

/// A truncated network has no solution: either nothing is allowed, or every total is too large.
void tell_overflow_from_infeasible(const Model& model, const Settings& settings,
                                   const Stopwatch& stopwatch, Result& result) {
  Options options{.valuation = Valuation::classical,
                  .observations = settings.observations,
                  .memory_limit = settings.memory_limit,
                  .threads = settings.threads,
                  .interrupt = settings.interrupt};
  if (settings.time_limit)
    options.time_limit = std::max(0.0, *settings.time_limit - stopwatch.seconds());
  result.status = solve(model, options).status;
  if (result.status == Status::optimal) {
    throw Error(
        "cost overflow: the best total lies 2^61 or more beyond the sum of the functions' best "
        "entries");
  }
}

}  // namespace

void verify(const Model& model, const Settings& settings, Result& result) {
  if (!result.assignment) return;
  const auto actual = evaluate(model, *result.assignment, settings.valuation);
  bool is_right = actual && result.objective && actual->units == result.objective->units;
  if (is_right && actual->units.empty()) {
    const double float_error = 1e-9 * (1 + std::abs(actual->value));
    is_right = std::abs(actual->value - result.objective->value) <= result.tolerance + float_error;
  }
  for (const auto& [variable, value] : settings.observations) {
    is_right &= (*result.assignment)[variable] == value;
  }
  if (!is_right) throw std::logic_error("the solution found fails its check against the model");
  result.objective = actual;
  if (result.status == Status::optimal) result.bound = actual;
}

template <class Algebra>
Result solve_encoded(const Model& model, const BasicEncoding<Algebra>& encoding,
                     const Settings& settings, const Stopwatch& stopwatch) {
  RunMonitor<Algebra> monitor(encoding, settings, stopwatch);
  if (!settings.start.empty()) {
    monitor.report_solution(settings.start, encoding.network.cost_of(settings.start));
  }
  if constexpr (std::is_same_v<Algebra, SumAlgebra>) {
    run_pipeline(row_for(settings), encoding.network, settings, monitor);
  } else if (const auto method = method_for<Algebra>(settings); monitor.spend(0)) {
    method(encoding.network, settings, monitor);
  }

  Result result = monitor.result();
  if (result.status == Status::infeasible && encoding.is_truncated) {
    tell_overflow_from_infeasible(model, settings, stopwatch, result);
  }
  return result;
}

template Result solve_encoded(const Model&, const Encoding&, const Settings&, const Stopwatch&);
template Result solve_encoded(const Model&, const BasicEncoding<MaxAlgebra>&, const Settings&,
                              const Stopwatch&);
template Result solve_encoded(const Model&, const BasicEncoding<LexAlgebra>&, const Settings&,
                              const Stopwatch&);

Result solve(const Model& model, const Options& options, const Tuning& tuning) {
  const Stopwatch stopwatch;
  Settings settings = settings_for(model, options, tuning);
  const AnyEncoding encoding = encode(model, settings);
  // The method table's default bounds are for sums.
  if (!std::holds_alternative<Encoding>(encoding)) settings.bound = options.bound;
  Result result = std::visit(
      [&](const auto& encoded) { return solve_encoded(model, encoded, settings, stopwatch); },
      encoding);
  verify(model, settings, result);
  result.sense = model.sense();
  result.seconds = stopwatch.seconds();
  return result;
}

Result solve(const Model& model, const Options& options) { return solve(model, options, {}); }

}  // namespace arbopt
