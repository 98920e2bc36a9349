#include "rank/diverse/constrained_model.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "encode/network_builder.hpp"
#include "model/constraint.hpp"

namespace arbopt {
namespace {

/// A constraint that holds has the cost 0 or the factor 1. Where only the worst entry counts, that
/// would hide the differences among better ones. So the optimum is moved there.
Model with_neutral_optimum(const Model& model, const Objective& optimum) {
  Model moved = model.entries() == Entries::costs ? Model(model.sense()) : Model(model.entries());
  for (const Variable& variable : model.variables()) moved.add_variable(variable.size);
  const auto move_cost = [&](Cost entry) {
    if (entry == kForbidden) return entry;
    const Amount excess = Amount{entry} - optimum.units.front();
    return cost_of(std::max<Amount>(excess, 0));
  };
  const auto move_factor = [&](double entry) {
    return model.entries() == Entries::factors ? entry / optimum.value
                                               : entry - std::log(optimum.value);
  };
  for (const Function& function : model.functions()) {
    if (function.costs) {
      moved.add_costs(function.scope, *converted<Cost>(*function.costs, move_cost));
    } else if (function.factors) {
      moved.add_factors(function.scope, *converted<double>(*function.factors, move_factor));
    } else {
      throw Error("--diverse with this valuation cannot take a constraint whose cost is negative");
    }
  }
  return moved;
}

}  // namespace

Model with_distance_constraints(const Model& model, Valuation valuation, const Objective& optimum,
                                const Distances& distances) {
  const bool beats_constraints = (valuation == Valuation::possibilistic && optimum.value < 0) ||
                                 (valuation == Valuation::fuzzy && optimum.value > 1);
  Model constrained = beats_constraints ? with_neutral_optimum(model, optimum) : model;
  Constraint rule{.kind = "distance", .is_hard = true};
  std::vector<int> scope;
  for (int variable = 0; variable < std::ssize(model.variables()); ++variable) {
    if (!distances.is_counted[variable]) continue;
    scope.push_back(variable);
    rule.sizes.push_back(model.variables()[variable].size);
  }
  for (const auto& [values, least] : distances.others) {
    Tally same{.penalty_rule = {.most = std::ssize(scope) - least}};
    for (int position = 0; position < std::ssize(scope); ++position)
      same.terms.push_back({{position, values[scope[position]]}});
    rule.rule = Tallies{.tallies = {std::move(same)}, .is_linear = true};
    constrained.add_constraint(scope, std::make_shared<Constraint>(rule), "distance");
  }
  return constrained;
}

}  // namespace arbopt
