// Small problems of factors that no simplification unties, so that bounds on them are not exact.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include "support/random_problem.hpp"

namespace arbopt::testing {

/// With zeros, ties, factors that reach 1e-300 and 1e300, and sometimes a sparse table on all
/// variables. It has fewer than three times `assignments`.
inline Problem tangled_factors(Rng& rng, int assignments) {
  Problem problem{.entries = rng.chance(0.5) ? Entries::factors : Entries::log_factors};
  for (int count = 1; count < assignments; count *= problem.sizes.back())
    problem.sizes.push_back(rng.pick(std::array{1, 2, 2, 2, 2, 2, 3}));
  std::vector<int> variables(problem.sizes.size());
  std::iota(variables.begin(), variables.end(), 0);
  const Cost spread = rng.pick(std::array{1, 8, 8, 30, 4830});
  const double zeros = rng.pick(std::array{0.0, 0.0, 0.05, 0.2});
  const auto entry = [&] {
    return rng.chance(zeros) ? kForbidden : rng.below(2 * spread) - spread;
  };
  const int count = static_cast<int>(variables.size());
  for (int left = rng.between(count, 3 * count); left > 0; --left) {
    rng.shuffle(variables);
    ProblemFunction& function = problem.functions.emplace_back();
    const int arity = std::min(count, rng.pick(std::array{1, 2, 2, 2, 3}));
    function.scope.assign(variables.begin(), variables.begin() + arity);
    function.table.entries.resize(cell_count(function.scope, problem.sizes));
    std::ranges::generate(function.table.entries, entry);
  }
  if (count > 0 && rng.chance(0.2)) {
    CostTable table{{rng.chance(0.5) ? kForbidden : entry()}, {}, entry()};
    for (const int variable : variables) table.tuples.push_back(rng.below(problem.sizes[variable]));
    problem.functions.push_back({variables, table});
  }
  return problem;
}

}  // namespace arbopt::testing
