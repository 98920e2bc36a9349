#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "arbopt/model.hpp"
#include "arbopt/options.hpp"
#include "arbopt/solve.hpp"

namespace arbopt {

enum class SumStatus {
  exact,
  bounded,     ///< stopped, or too wide: only the bounds hold
  infeasible,  ///< the sum is 0
};
std::string_view name_of(SumStatus status);

/// Logarithms are natural, and that of 0 is -infinity.
struct SumResult {
  SumStatus status = SumStatus::bounded;
  std::optional<double> log_sum;  ///< if `bounded`, an estimate or nothing
  double log_lower = -HUGE_VAL;
  double log_upper = HUGE_VAL;
  /// For a model of costs, the count with every decimal digit; nothing if `bounded`.
  std::optional<std::string> count;
  /// From `marginals`, by variable and value. If `bounded`, they are estimates or missing.
  std::vector<std::vector<double>> marginals;
  std::string method;
  std::string reason;
  double seconds = 0;
  std::map<std::string, std::uint64_t> stats;
};

enum class Counted { solutions, optima };

// Of the options, these three take the observations, an order, the limits, threads, the seed, the
// interrupt and on_progress, whose objective and bound are the logarithms of a lower and an upper
// bound. Any other option that is set is an Error, and so is a model that the question does not
// fit.

/// For factors, the sum of their products over the assignments that agree with the observations.
/// For costs, how many of those no entry or constraint forbids, or how many are optimal.
SumResult count(const Model& model, const Options& options = {},
                Counted counted = Counted::solutions);

/// For factors: that sum, and the distribution of each variable.
SumResult marginals(const Model& model, const Options& options = {});

/// The objective is the logarithm of a sum, and there is no assignment.
struct QueryResult : Result {
  std::optional<std::vector<int>> query;  ///< a value for each variable, in the order asked
};

/// For factors: the most probable values of some variables, with all others summed out (marginal
/// MAP). It also takes a gap.
QueryResult solve_query(const Model& model, const std::vector<int>& variables,
                        const Options& options = {});

}  // namespace arbopt
