// The differential tester: a random problem and random options, judged by brute force.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "model/settings.hpp"
#include "plan/method_table.hpp"
#include "support/random_problem.hpp"

namespace arbopt::testing {

struct Trial {
  Problem problem;
  Options options;
  Tuning tuning;

  std::string describe() const;
};

/// Draws every option that the row takes.
Trial random_trial(const MethodRow& row, std::uint64_t seed);

/// What is wrong with the solver's answer, if anything.
std::optional<std::string> fault_of(const Trial& trial);

/// A smaller trial that still has a fault.
Trial shrunk(Trial trial);

}  // namespace arbopt::testing
