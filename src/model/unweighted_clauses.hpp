// A clause of a cnf file has no weight of its own: it costs 1 where a total is minimised, and
// forbids where assignments are counted.
#pragma once

#include <optional>

#include "arbopt/model.hpp"

namespace arbopt {

struct UnweightedClauses {
  /// All the functions that the model has now are such clauses.
  static void mark(Model& model) { model.unweighted_clauses_ = model.functions_.size(); }

  /// A copy in which they forbid, or nothing if there are none.
  static std::optional<Model> hardened(const Model& model);
};

}  // namespace arbopt
