#include "methods/semidefinite/rounding.hpp"

#include <limits>

namespace arbopt {

std::vector<int> sides_of_hyperplane(const RelaxedState& state, int spins, Rng& rng) {
  std::vector<double> heights(spins);
  for (int row = 0; row < state.shape.rank; ++row) {
    const double normal = rng.fraction() - 0.5;
    for (int spin = 0; spin < spins; ++spin)
      heights[spin] += normal * state.factor[row * state.shape.width + spin];
  }
  std::vector<int> signs;
  for (const double height : heights) signs.push_back(height < 0 ? -1 : 1);
  return signs;
}

void search_from(std::vector<int> signs, const MergedForm& form, int moves, Rng& rng,
                 Monitor& monitor, Effort& effort) {
  const int spins = form.spins();
  std::vector<Cost> fields(spins);
  Cost energy = 0;
  for (int spin = 0; spin < spins; ++spin) {
    for (int other = 0; const Cost coupling : form.couplings_of(spin))
      fields[spin] += coupling * signs[other++];
    energy += fields[spin] * signs[spin];
  }
  energy /= 2;
  effort.spend_or_throw(200 + spins * spins);

  std::vector<int> best = signs;
  Cost least = energy;
  std::vector<int> free_from(spins);
  for (int move = 0; move < moves && effort.spend(30 + 2 * spins); ++move) {
    int chosen = -1;
    Cost gain = std::numeric_limits<Cost>::min();
    for (int spin = 0; spin < spins; ++spin) {
      const Cost own = 2 * fields[spin] * signs[spin];
      if (own <= gain || (free_from[spin] > move && energy - own >= least)) continue;
      chosen = spin;
      gain = own;
    }
    if (chosen < 0) continue;
    signs[chosen] = -signs[chosen];
    const Cost change = 2 * signs[chosen];
    for (int other = 0; const Cost coupling : form.couplings_of(chosen))
      fields[other++] += change * coupling;
    free_from[chosen] = move + 2 + spins / 20 + rng.below(2 + spins / 8);
    energy -= gain;
    if (energy >= least) continue;
    least = energy;
    best = signs;
  }
  const Cost cost = form.cost_from(least);
  if (cost < monitor.upper_bound()) monitor.report_solution(form.assignment_of(best), cost);
}

}  // namespace arbopt
