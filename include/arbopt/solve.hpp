#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "arbopt/evaluate.hpp"
#include "arbopt/model.hpp"
#include "arbopt/options.hpp"

namespace arbopt {

enum class Status {
  optimal,
  feasible,    ///< stopped with a solution
  infeasible,  ///< proved to have no solution
  unknown,     ///< stopped without a solution
};
std::string_view name_of(Status status);

struct Result {
  Status status = Status::unknown;
  Sense sense = Sense::minimize;
  std::optional<Objective> objective;  ///< recomputed from the model
  std::optional<Objective> bound;      ///< no solution is better than this
  double tolerance = 0;                ///< the most by which rounding can have hidden a better one
  std::optional<Assignment> assignment;
  std::string method;  ///< the one that closed the gap, or else the one that was asked for
  std::string reason;  ///< why it ran
  double seconds = 0;
  std::map<std::string, std::uint64_t> stats;
};

/// Finds the best assignment and proves it best, or stops at a limit. Prints nothing, and shares
/// no state with other calls.
Result solve(const Model& model, const Options& options = {});

}  // namespace arbopt
