// Solutions: a random hyperplane parts the vectors (Goemans and Williamson), and a tabu search
// goes on from there, changing one spin at a time.
#pragma once

#include <vector>

#include "methods/semidefinite/merged_form.hpp"
#include "methods/semidefinite/relaxation.hpp"
#include "run/monitor.hpp"
#include "util/effort.hpp"
#include "util/random.hpp"

namespace arbopt {

std::vector<int> sides_of_hyperplane(const RelaxedState& state, int spins, Rng& rng);

/// Reports the best that it meets, which includes the start.
void search_from(std::vector<int> signs, const MergedForm& form, int moves, Rng& rng,
                 Monitor& monitor, Effort& effort);

}  // namespace arbopt
