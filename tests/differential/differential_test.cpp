// ARBOPT_TRIALS sets the number of trials for each row of the method table, ARBOPT_SEED the first.
#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "differential/trial.hpp"

namespace arbopt::testing {
namespace {

class Differential : public ::testing::TestWithParam<std::size_t> {};

TEST_P(Differential, AgreesWithBruteForce) {
  const std::uint64_t first = from_environment("ARBOPT_SEED", 0);
  const std::uint64_t trials = from_environment("ARBOPT_TRIALS", 1000);
  for (std::uint64_t seed = first; seed < first + trials; ++seed) {
    Trial trial = random_trial(method_table()[GetParam()], seed);
    if (Rng rng(~seed); rng.chance(0.15)) trial.tuning.stop_after = rng.below(2 << rng.below(4));
    const auto fault = fault_of(trial);
    if (!fault) continue;
    const Trial small = shrunk(trial);
    FAIL() << "ARBOPT_SEED=" << seed << ": " << fault_of(small).value_or(*fault) << "\n"
           << small.describe();
  }
}

std::string row_name(const ::testing::TestParamInfo<std::size_t>& info) {
  const MethodRow& row = method_table()[info.param];
  std::string name(name_of(row.method));
  if (!row.bounds.empty()) name += "_" + std::string(name_of(row.bounds.front()));
  std::ranges::replace(name, '-', '_');
  return name;
}

INSTANTIATE_TEST_SUITE_P(Methods, Differential,
                         ::testing::Range(std::size_t{0}, method_table().size()), row_name);

}  // namespace
}  // namespace arbopt::testing
