#include <fmt/core.h>

#include <array>

#include "differential/trial.hpp"

namespace arbopt::testing {
namespace {

constexpr double kMostAssignments = 3000;

Tuning random_tuning(Rng& rng) {
  Tuning tuning;
  const auto isas = supported_isas();
  tuning.isa = rng.pick(isas);
  tuning.min_cost_bits = rng.pick(std::array{16, 16, 32, 64});
  tuning.dominance = rng.chance(0.7);
  tuning.elimination = rng.chance(0.6);
  // Small problems would mostly be decided before the method starts.
  tuning.warm_start = rng.chance(0.25);
  if (rng.chance(0.4)) tuning.cache_bytes = rng.pick(std::array{0, 300, 3000});
  return tuning;
}

Options random_options(Rng& rng, const MethodRow& row, const Problem& problem) {
  Options options{
      .method = row.method, .simplify = rng.chance(0.35), .threads = 1, .seed = rng.next()};
  if (!row.bounds.empty()) options.bound = rng.pick(row.bounds);
  if (row.takes_i_bound && rng.chance(0.7)) options.i_bound = rng.between(1, 5);
  if (row.takes_branching) options.branching = Branching{rng.below(3)};
  if (rng.chance(0.05)) options.valuation = Valuation::classical;
  if (rng.chance(0.1)) options.threads = rng.between(2, 3);
  while (!problem.sizes.empty() && rng.chance(0.1)) {
    const int variable = rng.below(static_cast<int>(problem.sizes.size()));
    options.observations.push_back({variable, rng.below(problem.sizes[variable])});
  }
  if (rng.chance(0.1)) {
    for (const int size : problem.sizes) options.start.push_back(rng.below(size));
  }
  return options;
}

}  // namespace

Trial random_trial(const MethodRow& row, std::uint64_t seed) {
  Rng rng(seed);
  Trial trial{.problem = random_problem(rng, kMostAssignments)};
  trial.options = random_options(rng, row, trial.problem);
  trial.tuning = random_tuning(rng);
  return trial;
}

std::string Trial::describe() const {
  std::string text =
      fmt::format("method {}, simplify {}, threads {}, seed {}", name_of(options.method),
                  options.simplify, options.threads, options.seed);
  if (options.valuation) text += fmt::format(", {}", name_of(*options.valuation));
  if (options.bound) text += fmt::format(", bound {}", name_of(*options.bound));
  if (options.i_bound) text += fmt::format(", i-bound {}", *options.i_bound);
  if (options.branching) text += fmt::format(", branching {}", name_of(*options.branching));
  for (const auto& [variable, value] : options.observations) {
    text += fmt::format(", x{}={}", variable, value);
  }
  text += fmt::format("\nisa {}, bits {}, dominance {}, elimination {}, warm start {}, cache {}\n",
                      static_cast<int>(tuning.isa), tuning.min_cost_bits, tuning.dominance,
                      tuning.elimination, tuning.warm_start,
                      tuning.cache_bytes ? std::to_string(*tuning.cache_bytes) : "default");
  return text + problem.describe();
}

}  // namespace arbopt::testing
