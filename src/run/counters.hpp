// Every statistic of a run. A result lists "nodes", and each other counter that is not zero.
// docs/methods.md defines them all; keep it in step.
#pragma once

#include <array>
#include <string_view>

namespace arbopt {

// clang-format off
#define ARBOPT_COUNTERS(X) \
  X(nodes)                 \
  X(backtracks)            \
  X(replayed_decisions)    \
  X(dominated_values)      \
  X(eliminated_variables)  \
  X(moves)                 \
  X(neighbourhoods)        \
  X(solutions)             \
  X(table_cells)           \
  X(i_bound)               \
  X(width)                 \
  X(components)            \
  X(cache_hits)            \
  X(cache_evictions)       \
  X(goods)                 \
  X(cliques)               \
  X(blocks)                \
  X(clauses)               \
  X(sat_calls)             \
  X(conflicts)             \
  X(cores)                 \
  X(lp_calls)              \
  X(pivots)                \
  X(cuts)                  \
  X(fixed_columns)         \
  X(dual_steps)            \
  X(knapsack_states)       \
  X(assignment_problems)   \
  X(semidefinite_sweeps)   \
  X(triangles)             \
  X(cycles)                \
  X(persistent_variables)  \
  X(symmetric_values)      \
  X(dolls)                 \
  X(csp_steps)             \
  X(nogoods)               \
  X(constraint_checks)     \
  X(propagator_calls)      \
  X(helper_variables)      \
  X(diagram_nodes)         \
  X(cases)                 \
  X(wide_tables)           \
  X(samples)               \
  X(subproblems)           \
  X(tuples)
// clang-format on

#define ARBOPT_ENUMERATOR(name) name,
enum class Counter { ARBOPT_COUNTERS(ARBOPT_ENUMERATOR) };
#undef ARBOPT_ENUMERATOR

#define ARBOPT_NAME(name) std::string_view(#name),
inline constexpr std::array kCounterNames = {ARBOPT_COUNTERS(ARBOPT_NAME)};
#undef ARBOPT_NAME

}  // namespace arbopt
