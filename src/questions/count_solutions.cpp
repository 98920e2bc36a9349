// model -> its hard part, or its optimum -> network -> count -> result.
#include "questions/count_solutions.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "counting/hard_part.hpp"
#include "counting/optima_network.hpp"
#include "model/unweighted_clauses.hpp"
#include "network/footprint.hpp"
#include "plan/memory.hpp"
#include "plan/pipeline.hpp"
#include "plan/solve.hpp"
#include "questions/question.hpp"

namespace arbopt {
namespace {

std::vector<int> with_helpers_first(std::vector<int> order, int variables) {
  if (order.empty()) return order;
  std::vector<int> helpers(variables - order.size());
  std::iota(helpers.begin(), helpers.end(), static_cast<int>(order.size()));
  order.insert(order.begin(), helpers.begin(), helpers.end());
  return order;
}

class CostModelCount {
 public:
  CostModelCount(const Model& model, const Settings& settings, const Stopwatch& stopwatch)
      : model_(model),
        settings_(settings),
        stopwatch_(stopwatch),
        monitor_(settings_, stopwatch),
        order_(std::exchange(settings_.order, {})) {
    settings_.decomposition.reset();  // which has given the order
  }

  SumResult run(Counted counted) {
    monitor_.report_upper(log_assignments());
    std::optional<ExactCount> count;
    const bool has_ended = unless_stopped([&] {
      std::optional<CountedNetwork> network = counted == Counted::optima ? optima() : solutions();
      if (!network) return void(count = {"0", -HUGE_VAL});
      network->order = with_helpers_first(order_, network->network.variable_count());
      require_room_for_values(Bulk(network->network), settings_);
      count = count_network(std::move(*network), settings_, stopwatch_, monitor_);
    });
    if (!has_ended) monitor_.announce("bucket", "the run was stopped before counting began");

    SumResult result = monitor_.result();
    if (count) {
      result.status = count->digits == "0" ? SumStatus::infeasible : SumStatus::exact;
      result.log_sum = result.log_lower = result.log_upper = count->logarithm;
      result.count = std::move(count->digits);
    }
    result.log_lower = std::min(result.log_lower, result.log_upper);  // despite rounding
    result.seconds = stopwatch_.seconds();
    return result;
  }

 private:
  double log_assignments() const {
    std::vector<double> logs;
    for (const Variable& variable : model_.variables()) logs.push_back(std::log(variable.size));
    for (const Observation& observation : settings_.observations) logs[observation.variable] = 0;
    return std::accumulate(logs.begin(), logs.end(), 0.0);
  }

  /// Under `auto` large constraints keep their propagators, and under `bucket` all become tables.
  AnyEncoding encoded(const Model& model) {
    std::optional<AnyEncoding> encoding = encode_for_method(model, settings_, stopwatch_, true);
    if (!encoding) throw Stopped();
    const auto helpers = std::visit([](const auto& any) { return any.helpers.size(); }, *encoding);
    monitor_.count(Counter::helper_variables, helpers);
    return std::move(*encoding);
  }

  CountedNetwork solutions() {
    Effort effort(monitor_);
    const ModelFootprint held = footprint_of(model_);
    take_memory(settings_, held.structure + held.tables);
    settings_.valuation = Valuation::classical;
    return solutions_network(std::get<Encoding>(encoded(hard_part(model_, effort))));
  }

  /// Nothing if there is no solution.
  std::optional<CountedNetwork> optima() {
    monitor_.announce("auto", "the optimum comes first");
    Options options{.valuation = settings_.valuation,
                    .observations = settings_.observations,
                    .memory_limit = settings_.memory_limit,
                    .threads = settings_.threads,
                    .seed = settings_.seed,
                    .interrupt = settings_.interrupt};
    if (settings_.time_limit)
      options.time_limit = std::max(0.0, *settings_.time_limit - stopwatch_.seconds());
    // Its objectives are not counts, so the user only hears that time passes.
    options.on_progress = [&](const Progress& progress) {
      if (progress.objective) monitor_.report_lower(0);
      if (!monitor_.spend(0)) throw Stopped();
    };
    const Result best = solve(model_, options, settings_.tuning);
    if (best.status == Status::infeasible) return {};
    if (best.assignment) monitor_.report_lower(0);
    if (best.status != Status::optimal) throw Stopped();
    return optima_network(encoded(model_), *best.assignment);
  }

  const Model& model_;
  Settings settings_;
  const Stopwatch& stopwatch_;
  SumMonitor monitor_;
  const std::vector<int> order_;  ///< kept from the encoding, since `auto` takes none
};

}  // namespace

SumResult count_solutions(const Model& model, const Options& options, Counted counted,
                          const Tuning& tuning) {
  const Stopwatch stopwatch;
  Options checked = options;
  if (counted == Counted::optima) checked.valuation.reset();
  Settings settings = settings_for_question(model, checked, tuning, "count");
  if (options.valuation) settings.valuation = options.valuation;
  const std::optional<Model> hardened = UnweightedClauses::hardened(model);
  if (hardened) take_memory(settings, footprint_of(model).structure);
  return CostModelCount(hardened ? *hardened : model, settings, stopwatch).run(counted);
}

}  // namespace arbopt
