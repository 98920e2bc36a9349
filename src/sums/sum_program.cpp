#include "sums/sum_program.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <utility>

#include "sums/placement.hpp"
#include "util/arena.hpp"

namespace arbopt {
namespace {

/// The lists that describe a table, here and in a run.
constexpr double kBytesToDescribeTable = 160;

// The work of making a table. Beyond the caches, every cell that is read or written costs more.
constexpr double kTableWork = 500;
constexpr double kLayoutWork = 2000;
constexpr double kFunctionCellWork = 12;
constexpr double kJoinedCellWork = 0.15;
constexpr double kInputCellWork = 0.15;
constexpr double kCachedCells = 1 << 18;
constexpr double kUncachedCellWork = 1;

Hypergraph with_one_value(Hypergraph shape, std::span<const int> variables) {
  for (const int variable : variables) shape.sizes[variable] = 1;
  return shape;
}

std::vector<SumPhase> phases_of_functions(const Hypergraph& shape, const BucketTree& tree) {
  const auto is_cut = [&](int v) { return tree.shape.sizes[tree.number[v]] < shape.sizes[v]; };
  std::vector<SumPhase> phases(shape.scopes.size(), SumPhase::once);
  for (int function = 0; function < phases.size(); ++function) {
    if (std::ranges::any_of(shape.scopes[function], is_cut))
      phases[function] = SumPhase::first_pass;
  }
  return phases;
}

void put_in_sequence(SumProgram& program) {
  const Schedule& schedule = program.steps.schedule;
  const std::array by_phase = {&program.made_once, &program.first_pass, &program.second_pass,
                               &program.second_pass, &program.made_last};
  const auto add = [&](int table) {
    by_phase[static_cast<int>(program.steps.phases[table])]->push_back(table);
  };
  for (int table = 0; table < schedule.function_count(); ++table) {
    if (schedule.scopes[table].empty()) add(table);
  }
  for (int step = 0; step < schedule.step_count(); ++step) {
    for (const int input : schedule.inputs[step]) {
      if (input < schedule.function_count() && step < program.steps.first_pass) add(input);
    }
    add(schedule.message_of(step));
  }
}

void place_tables(SumProgram& program) {
  const Schedule& schedule = program.steps.schedule;
  constexpr int kForEver = std::numeric_limits<int>::max();
  std::vector<Lifetime> lives(schedule.scopes.size());
  const int once = static_cast<int>(program.made_once.size());
  const int last_case =
      once + static_cast<int>(program.first_pass.size() + program.second_pass.size());
  int now = 0;
  for (const auto* sequence :
       {&program.made_once, &program.first_pass, &program.second_pass, &program.made_last}) {
    for (const int table : *sequence) {
      const std::size_t cells = cell_count(schedule.scopes[table], program.tree.shape.sizes);
      const bool is_total = program.steps.phases[table] == SumPhase::total;
      lives[table] = {cells * sizeof(double), is_total ? once : now, kForEver};
      if (const int step = table - schedule.function_count(); step >= 0) {
        for (const int input : schedule.inputs[step]) {
          const bool serves_all_cases =
              lives[input].first < once && now >= once && sequence != &program.made_last;
          lives[input].last = serves_all_cases ? last_case : now;
        }
      }
      ++now;
    }
  }
  Placement placement = place_in_arena(lives);
  program.offsets = std::move(placement.offsets);
  program.arena_bytes = placement.bytes + kTablePadding;
}

void predict_cost(SumProgram& program) {
  const Schedule& schedule = program.steps.schedule;
  const auto cells_of = [&](std::span<const int> scope) {
    return static_cast<double>(cell_count(scope, program.tree.shape.sizes));
  };
  const auto traffic = [&](int table) {
    return kUncachedCellWork * std::max(cells_of(schedule.scopes[table]) - kCachedCells, 0.0);
  };
  const auto work_of = [&](const std::vector<int>& sequence) {
    double work = 0;
    for (const int table : sequence) {
      const double cells = cells_of(schedule.scopes[table]);
      const int step = table - schedule.function_count();
      work += kTableWork + traffic(table) + (step < 0 ? kFunctionCellWork * cells : 0);
      if (step < 0) continue;
      const double joined = cells * cells_of(schedule.eliminated[step]);
      work += std::min(kLayoutWork, 8 * joined) + kJoinedCellWork * joined;
      for (const int input : schedule.inputs[step])
        work += kInputCellWork * joined + traffic(input);
    }
    return work;
  };
  const auto arena = static_cast<double>(program.arena_bytes);
  program.common_work =
      kFreshByteWork * arena + work_of(program.made_once) + work_of(program.made_last);
  program.work = program.common_work +
                 program.cases * (work_of(program.first_pass) + work_of(program.second_pass));
  program.bytes = arena + kBytesToDescribeTable * schedule.scopes.size() +
                  sizeof(int) * static_cast<double>(schedule.scopes.item_count());
}

}  // namespace

SumProgram::SumProgram(const Hypergraph& shape, std::span<const int> order, std::vector<int> cut,
                       bool with_marginals, Effort& effort)
    : cutset(std::move(cut)),
      wants_marginals(with_marginals),
      tree(with_one_value(shape, cutset), order),
      steps(list_sum_steps(tree, with_marginals, effort, phases_of_functions(shape, tree))) {
  for (const int variable : cutset) cases *= shape.sizes[variable];
  if (!effort.spend(Work{150} * steps.schedule.scopes.size())) return;
  put_in_sequence(*this);
  place_tables(*this);
  if (effort.spend(Work{150} * steps.schedule.scopes.size())) predict_cost(*this);
}

}  // namespace arbopt
