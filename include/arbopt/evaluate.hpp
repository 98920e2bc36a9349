#pragma once

#include <optional>
#include <string>
#include <vector>

#include "arbopt/model.hpp"

namespace arbopt {

/// What an assignment is worth, in the model's own units.
struct Objective {
  /// In a model of costs, the exact value in units of 10^-decimals: one number, or one for each
  /// level under the lexicographic valuation. Empty in a model of factors.
  std::vector<Cost> units;
  int decimals = 0;
  double value = 0;  ///< as a real number; of the first level, if there are several

  /// As JSON, with every digit: `159`, `-0.50`, `[3, 0, 12]`.
  std::string to_string() const;
  bool operator==(const Objective&) const = default;
};

/// Weighted for costs, lexicographic for costs on several levels, probabilistic for factors.
Valuation default_valuation(const Model& model);

/// The objective of a complete assignment, or nothing if it is no solution. Throws Error if the
/// assignment does not fit the variables, or a total does not fit 64 bits.
std::optional<Objective> evaluate(const Model& model, const Assignment& assignment,
                                  std::optional<Valuation> valuation = {});

/// What one function charges for an assignment.
struct Charge {
  int function = 0;
  /// How much worse the entry is than the function's best one (for factors, in natural
  /// logarithms). Nothing if the function forbids the assignment.
  std::optional<Objective> excess;
};

/// The functions that forbid the assignment, then those that charge for it, dearest first.
std::vector<Charge> charges(const Model& model, const Assignment& assignment);

}  // namespace arbopt
