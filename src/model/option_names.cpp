#include "model/option_names.hpp"

#include <fmt/format.h>

#include <array>
#include <string>

#include "arbopt/options.hpp"
#include "arbopt/solve.hpp"

namespace arbopt {
namespace {

// Each list is in the order of its enumeration. Methods are named in plan/method_table.cpp.
constexpr auto kBounds =
    std::to_array<std::string_view>({"first-choice", "nc", "ac", "fdac", "edac", "mini-bucket",
                                     "mini-cluster", "assignment", "semidefinite", "cycles"});
constexpr auto kBranchings = std::to_array<std::string_view>({"tree", "dynamic", "guided"});
constexpr auto kValuations = std::to_array<std::string_view>(
    {"weighted", "probabilistic", "possibilistic", "fuzzy", "classical", "lexicographic"});
constexpr auto kStatuses =
    std::to_array<std::string_view>({"optimal", "feasible", "infeasible", "unknown"});

}  // namespace

int position_of_name(std::span<const std::string_view> names, std::string_view name,
                     std::string_view kind) {
  std::string choices;
  for (int i = 0; i < names.size(); ++i) {
    if (names[i] == name) return i;
    choices += fmt::format("{}{}", i == 0 ? "" : ", ", names[i]);
  }
  throw Error(fmt::format("unknown {} '{}': choose from {}", kind, name, choices));
}

std::string_view name_of(Bound bound) { return kBounds.at(static_cast<int>(bound)); }
std::string_view name_of(Branching branching) {
  return kBranchings.at(static_cast<int>(branching));
}
std::string_view name_of(Valuation valuation) {
  return kValuations.at(static_cast<int>(valuation));
}
std::string_view name_of(Status status) { return kStatuses.at(static_cast<int>(status)); }

std::vector<std::string_view> bound_names() { return {kBounds.begin(), kBounds.end()}; }

Bound bound_named(std::string_view name) { return Bound{position_of_name(kBounds, name, "bound")}; }
Branching branching_named(std::string_view name) {
  return Branching{position_of_name(kBranchings, name, "branching")};
}
Valuation valuation_named(std::string_view name) {
  return Valuation{position_of_name(kValuations, name, "valuation")};
}

}  // namespace arbopt
