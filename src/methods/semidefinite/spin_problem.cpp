#include "methods/semidefinite/spin_problem.hpp"

#include <algorithm>
#include <utility>

namespace arbopt {

std::optional<SpinProblem> SpinProblem::of(const Network& network, Cost upper_bound,
                                           Effort& effort) {
  std::optional<SpinForm> form = SpinForm::of(network, upper_bound, effort);
  if (!form) return {};
  SpinProblem problem{std::move(*form)};
  const Cost ceiling = std::min(upper_bound, network.top) - network.constant;
  for (const CostFunction& function : network.functions) {
    if (function.arity() < 2) continue;
    if (!effort.spend(40)) return {};
    const std::vector<Cost> entries = function.expanded(network.sizes);
    Cost largest_allowed = 0;
    for (const Cost entry : entries) {
      if (entry < ceiling) largest_allowed = std::max(largest_allowed, entry);
    }
    for (int cell = 0; cell < 4; ++cell) {
      if (entries[cell] < ceiling) continue;
      const SignedSpin first{function.scope[0], cell / 2 == 0 ? 1 : -1};
      const SignedSpin second{function.scope[1], cell % 2 == 0 ? 1 : -1};
      problem.exclusions.push_back(
          {{first, second, {problem.form.reference(), 1}}, ceiling - largest_allowed});
    }
  }
  return problem;
}

}  // namespace arbopt
