#pragma once

#include <absl/functional/function_ref.h>

#include <span>
#include <vector>

#include "network/network.hpp"
#include "run/tuning.hpp"

namespace arbopt {

/// Whether the functions between variables only forbid, each a list of tuples: the conflicts.
bool has_only_conflicts(const Network& network);
bool is_unary_or_conflicts(const CostFunction& function, Cost top);

/// Whether it has only conflicts, and every variable has a value that is in none: a choice of bids,
/// photographs or vertices. Dolls and cliques feed on the unary costs and conflicts of such a
/// problem, which eliminating variables would bury in larger tables.
bool is_selection_problem(const Network& network);

/// The same, but for at most `exceptions` of the functions between variables, and of the variables.
bool is_mostly_selection(const Network& network, double exceptions);

/// Mostly a selection, in which many of the pairs of variables have a function. It is made of
/// clauses, but its cores are many and its linear relaxation is weak.
bool is_dense_selection(const Network& network, const Tuning& tuning);

/// Visits each tuple that a function between variables forbids, if it only lists conflicts.
void for_each_conflict(
    const Network& network,
    absl::FunctionRef<void(std::span<const int> scope, std::span<const int> values)> visit);

/// By variable and value, whether some conflict has it.
std::vector<std::vector<bool>> contested_values(const Network& network);

}  // namespace arbopt
