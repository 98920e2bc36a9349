#include "sums/sum_program.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "eliminate/addresses.hpp"
#include "util/arena.hpp"

namespace arbopt {
namespace {

/// Tiny tables are packed and never overwritten. The others share two pools, since a small table
/// in a large hole would keep the next large one out.
constexpr std::size_t kTinyTableCells = 32;
constexpr std::size_t kLargeTableCells = 1 << 14;
/// The lists that describe a table, here and in a run.
constexpr double kBytesToDescribeTable = 160;

// The work of making a table. Beyond the caches, every cell that is read or written costs more.
constexpr double kTableWork = 500;
constexpr double kLayoutWork = 2000;
constexpr double kFunctionCellWork = 12;
constexpr double kJoinedCellWork = 0.15;
constexpr double kInputCellWork = 0.15;
constexpr double kCachedCells = 1 << 18;
constexpr double kUncachedCellWork = 0.4;

Hypergraph with_one_value(Hypergraph shape, std::span<const int> variables) {
  for (const int variable : variables) shape.sizes[variable] = 1;
  return shape;
}

void put_in_sequence(SumProgram& program, const Hypergraph& shape) {
  const Schedule& schedule = program.steps.schedule;
  std::vector<bool> varies(schedule.scopes.size());
  for (int table = 0; table < schedule.function_count(); ++table) {
    varies[table] = std::ranges::any_of(shape.scopes[table], [&](int variable) {
      return program.tree.shape.sizes[program.tree.number[variable]] < shape.sizes[variable];
    });
  }
  const auto add = [&](int table) {
    const bool is_second = table >= schedule.message_of(program.steps.first_pass);
    (!varies[table] ? program.made_once
     : is_second    ? program.second_pass
                    : program.first_pass)
        .push_back(table);
  };
  for (int table = 0; table < schedule.function_count(); ++table) {
    if (schedule.scopes[table].empty()) add(table);
  }
  for (int step = 0; step < schedule.step_count(); ++step) {
    const int message = schedule.message_of(step);
    for (const int input : schedule.inputs[step]) {
      if (input < schedule.function_count() && step < program.steps.first_pass) add(input);
      if (varies[input]) varies[message] = true;
    }
    add(message);
  }
}

std::span<const int> inputs_of_table(const Schedule& schedule, int table) {
  const int step = table - schedule.function_count();
  return step < 0 ? std::span<const int>() : schedule.inputs[step];
}

void place_tables(SumProgram& program) {
  const Schedule& schedule = program.steps.schedule;
  const std::vector<int>& sizes = program.tree.shape.sizes;
  std::vector<int> readers(schedule.scopes.size());
  for (int step = 0; step < schedule.step_count(); ++step) {
    for (const int input : schedule.inputs[step]) ++readers[input];
  }
  const auto pool_of = [&](int table) {
    const std::size_t cells = cell_count(schedule.scopes[table], sizes);
    return cells <= kTinyTableCells ? 2 : cells < kLargeTableCells ? 1 : 0;
  };
  const auto bytes = [&](int table) {
    return pool_of(table) == 2 ? cell_count(schedule.scopes[table], sizes) * sizeof(double)
                               : table_bytes(schedule.scopes[table], sizes, sizeof(double));
  };
  std::array<Addresses, 3> pools;
  program.offsets.resize(readers.size());
  for (const auto* sequence : {&program.made_once, &program.first_pass, &program.second_pass}) {
    for (const int table : *sequence) {
      program.offsets[table] = pools[pool_of(table)].take(bytes(table));
      for (const int input : inputs_of_table(schedule, table)) {
        if (--readers[input] > 0 || pool_of(input) == 2) continue;
        pools[pool_of(input)].give_back(program.offsets[input], bytes(input));
      }
    }
    if (sequence != &program.made_once) continue;
    for (const int table : program.made_once) ++readers[table];  // every case needs what is left
  }
  const std::array<std::size_t, 3> starts = {0, pools[0].end(), pools[0].end() + pools[1].end()};
  for (int table = 0; table < readers.size(); ++table) {
    program.offsets[table] += starts[pool_of(table)];
  }
  program.arena_bytes = starts[2] + pools[2].end() + kTablePadding;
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
      program.joined_cells += joined;
      work += std::min(kLayoutWork, 8 * joined) + kJoinedCellWork * joined;
      for (const int input : schedule.inputs[step])
        work += kInputCellWork * joined + traffic(input);
    }
    return work;
  };
  const auto arena = static_cast<double>(program.arena_bytes);
  program.work = kFreshByteWork * arena + work_of(program.made_once) +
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
      steps(list_sum_steps(tree, with_marginals, effort)) {
  for (const int variable : cutset) cases *= shape.sizes[variable];
  if (!effort.spend(Work{150} * steps.schedule.scopes.size())) return;
  put_in_sequence(*this, shape);
  place_tables(*this);
  if (effort.spend(Work{150} * steps.schedule.scopes.size())) predict_cost(*this);
}

}  // namespace arbopt
