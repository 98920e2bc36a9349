#pragma once

#include <optional>
#include <string>
#include <vector>

#include "arbopt/evaluate.hpp"
#include "arbopt/model.hpp"
#include "arbopt/options.hpp"

namespace arbopt {

/// Parts of a problem that no assignment satisfies together. To explain a solution, see `charges`.
struct Conflict {
  std::vector<int> functions;  ///< ascending
  std::vector<Observation> observations;
  /// Whether the model's bound takes part: these functions make every total reach it, even if all
  /// the others give their best entries. False whenever there is a conflict without the bound.
  bool uses_bound = false;
  /// Whether it is proved that no member can be left out. False only after a limit.
  bool is_minimal = true;
};

/// Why there is no solution. Gives nothing if there is one, or if a limit comes before the proof.
/// Uses the valuation, observations, limits, threads, seed and interrupt of the options.
std::optional<Conflict> find_conflict(const Model& model, const Options& options = {});

/// For people: "pump=off".
std::string describe(const Model& model, Observation observation);
/// "backup on pump, valve" or, with an assignment, "backup at pump=off valve=shut". A long scope is
/// cut short.
std::string describe(const Model& model, int function, const Assignment& assignment = {});

}  // namespace arbopt
