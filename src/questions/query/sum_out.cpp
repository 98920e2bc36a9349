#include "questions/query/sum_out.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <utility>

#include "eliminate/addresses.hpp"
#include "eliminate/schedule.hpp"
#include "sums/scaled_table.hpp"
#include "util/arena.hpp"

namespace arbopt {
namespace {

/// No memory holds a bucket of more bits.
constexpr double kMostSummedOutBits = 40;
/// For each cell that is made, and for each that `solve` is left with.
constexpr double kSummedOutCellWork = 1.5;
constexpr double kLeftCellWork = 100;
constexpr double kLeftCellBytes = 40;

/// The steps for the summed variables of a part, and the place of each table.
struct PartSchedule {
  PartSchedule(const QueryPart& part, Effort& effort)
      : tree(hypergraph_of(part.network), part.open_boundary.variables),
        schedule(schedule_buckets(tree.shape.scopes, tree.shape.sizes, {}, effort)) {
    effort.spend_or_throw(2000);
    for (int step = 0; step < schedule.step_count(); ++step) {
      if (tree.original[schedule.eliminated[step][0]] < part.summed) steps.push_back(step);
    }
    offsets.resize(schedule.scopes.size());
    const auto bytes_of = [&](int table) {
      return table_bytes(schedule.scopes[table], tree.shape.sizes, sizeof(double));
    };
    const auto place = [&](int table) { offsets[table] = addresses.take(bytes_of(table)); };
    for (const int step : steps) {
      for (const int input : schedule.inputs[step]) {
        if (input < schedule.function_count()) place(input);
      }
      place(schedule.message_of(step));
      for (const int input : schedule.inputs[step])
        addresses.give_back(offsets[input], bytes_of(input));
      effort.spend_or_throw(300 * std::ssize(schedule.inputs[step]));
    }
  }

  double cells_of(int table) const {
    return static_cast<double>(cell_count(schedule.scopes[table], tree.shape.sizes));
  }
  int result() const { return schedule.message_of(steps.back()); }

  BucketTree tree;
  Schedule schedule;
  std::vector<int> steps;
  Addresses addresses;
  std::vector<std::size_t> offsets;  // by table, in bytes
};

/// Its scope is in the numbers of the whole problem.
Factor summed_out(const QueryPart& part, const Settings& settings, SumMonitor& monitor,
                  Effort& effort) {
  const PartSchedule plan(part, effort);
  const Schedule& schedule = plan.schedule;
  SumProduct stepper(plan.tree.shape.sizes, settings, effort);
  std::vector<ScaledTable> tables(schedule.scopes.size());
  Arena arena;
  arena.reserve(plan.addresses.end());
  const auto make_room = [&](int table) {
    monitor.count(Counter::table_cells, static_cast<std::uint64_t>(plan.cells_of(table)));
    auto* const cells = reinterpret_cast<double*>(arena.items<char>() + plan.offsets[table]);
    return &(tables[table] = {schedule.scopes[table], cells});
  };
  std::vector<ScaledTable*> inputs;
  for (const int step : plan.steps) {
    inputs.clear();
    for (const int input : schedule.inputs[step]) {
      inputs.push_back(&tables[input]);
      if (input >= schedule.function_count()) continue;
      effort.spend_or_throw(300 + 4 * static_cast<Work>(plan.cells_of(input)));
      plan.tree.lay_out(part.network.functions[input], schedule.scopes[input],
                        make_room(input)->cells, std::identity());
    }
    stepper.project(inputs, *make_room(schedule.message_of(step)));
    effort.spend_or_throw(300);
  }
  monitor.count(Counter::wide_tables, stepper.wide_tables());

  const ScaledTable& result = tables[plan.result()];
  FactorTable table;
  const auto count = static_cast<std::size_t>(plan.cells_of(plan.result()));
  table.entries.reserve(count);
  for (std::size_t cell = 0; cell < count; ++cell) {
    effort.spend_or_throw(10);
    table.entries.push_back(result.log_at(cell));
  }
  // The first variable of a table changes fastest here, and the last one in a factor.
  std::vector<int> scope(result.scope.rbegin(), result.scope.rend());
  for (int& variable : scope) variable = part.variables[plan.tree.original[variable]];
  return {std::move(scope), std::make_shared<FactorTable>(std::move(table))};
}

}  // namespace

SumOutCost cost_of_summing_out(const QueryProblem& problem, Effort& effort) {
  SumOutCost cost;
  double peak = 0;
  for (const QueryPart& part : problem.parts) {
    if (part.open_boundary.cell_bits > kMostSummedOutBits) return {HUGE_VAL, HUGE_VAL};
    if (part.network.functions.empty()) continue;
    const PartSchedule plan(part, effort);
    peak = std::max(peak, static_cast<double>(plan.addresses.end()));
    for (const int step : plan.steps) {
      const int size = plan.tree.shape.sizes[plan.schedule.eliminated[step][0]];
      cost.work += kSummedOutCellWork * size * plan.cells_of(plan.schedule.message_of(step));
    }
    cost.work += kLeftCellWork * plan.cells_of(plan.result());
    cost.bytes += kLeftCellBytes * plan.cells_of(plan.result());
  }
  cost.bytes += peak;
  cost.work += kFreshByteWork * peak;
  return cost;
}

FactorNetwork sum_out(const QueryProblem& problem, const Settings& settings, SumMonitor& monitor) {
  Effort effort(monitor);
  FactorNetwork rest{problem.network.sizes, {}, problem.network.log_constant};
  for (const int function : problem.query_factors)
    rest.functions.push_back(problem.network.functions[function]);
  for (const QueryPart& part : problem.parts) {
    for (int i = 0; i < part.summed; ++i) rest.sizes[part.variables[i]] = 1;
    monitor.count(Counter::eliminated_variables, part.summed);
    monitor.count_peak(Counter::width, part.open_boundary.width);
    if (part.network.functions.empty()) {
      rest.log_constant += std::log(part.network.sizes[0]);
    } else if (Factor factor = summed_out(part, settings, monitor, effort); factor.scope.empty()) {
      rest.log_constant += factor.table->entries[0];
    } else {
      rest.functions.push_back(std::move(factor));
    }
  }
  return rest;
}

}  // namespace arbopt
