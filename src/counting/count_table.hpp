// One step of elimination in the algebra of pairs: a cost, and the number of ways to pay it. Pairs
// combine by adding costs and multiplying counts; of several, those of least cost add their counts.
// The layout is that of eliminate/table.hpp. Each table has just the limbs that its counts may
// need, which is why the Projector, whose cells have one width, does not serve here.
#pragma once

#include <memory>
#include <span>

#include "counting/natural.hpp"
#include "run/crew.hpp"
#include "util/arena.hpp"

namespace arbopt {

struct CountTable {
  std::span<const int> scope;
  std::unique_ptr<Arena> memory = std::make_unique<Arena>();
  Cost* costs = nullptr;   ///< null if all are 0
  Limb* counts = nullptr;  ///< null if all are 1
  std::size_t limbs = 0;   ///< of each cell
  std::size_t bits = 0;    ///< of the largest count

  /// Makes room for `limbs` in each cell, all 0, and perhaps for a cost.
  void allocate(std::size_t cells, bool has_costs) {
    memory->reserve(cells * sizeof(Limb) * (limbs + (has_costs ? 1 : 0)));
    if (limbs > 0) counts = memory->items<Limb>();
    if (has_costs) costs = memory->items<Cost>() + cells * limbs;
  }
};

/// The inputs, combined, without one variable.
struct CountStep {
  std::span<const CountTable> inputs;
  int variable = 0;
  std::span<const int> kept;
  Cost limit = 1;  ///< a cost that reaches it forbids; if it is 1, the result needs no costs
};

/// Throws Stopped.
CountTable sum_out(const CountStep& step, std::span<const int> sizes, Crew& crew, Effort& effort);

/// The work for each joined tuple.
constexpr double count_step_work(double inputs, double limbs) { return 0.5 + 0.7 * inputs + limbs; }

}  // namespace arbopt
