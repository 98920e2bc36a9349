#include <arbopt/explain.hpp>
#include <arbopt/io.hpp>
#include <arbopt/rank.hpp>
#include <arbopt/solve.hpp>
#include <iostream>

int main() {
  using namespace arbopt;
  Model model;
  const int ann = model.add_variable({"early", "late", "night"}, "ann");
  const int bob = model.add_variable({"early", "late", "night"}, "bob");
  model.add_costs({ann}, {.entries = {0, 2, 5}}, "ann's wishes");
  model.add_costs({bob}, {.entries = {1, 4, kForbidden}}, "bob's wishes");
  model.add_all_different({ann, bob}, "one to a shift");

  const Result result = solve(model, {.time_limit = 60});
  std::cout << name_of(result.status) << ' ' << result.objective.value().to_string() << '\n';

  for (const Solution& solution : Ranking(model, {}, {.best = 3})) {
    std::cout << solution.objective.to_string() << ' '
              << describe(model, Observation{ann, solution.assignment[ann]}) << '\n';
  }

  const auto conflict = find_conflict(model, {.observations = {{ann, 0}, {bob, 0}}});
  for (const int function : conflict.value().functions) {
    std::cout << describe(model, function) << '\n';
  }

  try {
    read_model("missing.wcsp");
  } catch (const Error&) {
    std::cout << "no such file\n";
  }
}
