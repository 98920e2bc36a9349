#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "arbopt/checkpoint.hpp"
#include "arbopt/options.hpp"
#include "arbopt/rank.hpp"
#include "cli/command_line.hpp"
#include "cli/problem.hpp"

namespace arbopt::cli {

/// What the flags of `solve` ask for. A flag that can only be understood once the model is read
/// keeps its text here.
struct SolveRequest {
  ProblemRequest problem;
  Options options;
  std::optional<std::string> start;
  std::optional<std::string> order;
  std::optional<std::string> partition;
  std::optional<std::string> query;
  std::optional<std::string> output;
  std::optional<std::string> report;
  bool json = false;
  bool competition = false;
  bool explain = false;
  std::optional<Checkpointing> checkpointing;
  RankOptions ranking;
  std::optional<std::string> project;
  std::optional<std::uint64_t> diverse;

  bool asks_for_ranking() const {
    return ranking.best || ranking.within || project || diverse || problem.pareto;
  }
};

/// The flags keep a reference to `request`.
std::vector<FlagGroup> solve_flags(SolveRequest& request);

/// Those of them that have these names, for a command that shares them.
FlagGroup some_solve_flags(const std::vector<FlagGroup>& all, const char* title,
                           std::initializer_list<std::string_view> names);

/// The options of the library, once the model is known.
Options options_for(const Problem& problem, const SolveRequest& request);

}  // namespace arbopt::cli
