// What the commands that take a problem have in common: model files, evidence and valuation.
#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "arbopt/io.hpp"
#include "arbopt/model.hpp"
#include "cli/command_line.hpp"

namespace arbopt::cli {

/// The flags' values.
struct ProblemRequest {
  std::vector<std::string> paths;
  std::optional<Valuation> valuation;
  bool pareto = false;  ///< the two models are the objectives of a front
  std::vector<std::string> evidence;
  bool find_evidence = true;
  std::vector<std::string> fixes;
  ReadOptions reading;  ///< its time limit counts from `start`
  std::chrono::steady_clock::time_point start = std::chrono::steady_clock::now();

  double seconds_elapsed() const;
  /// `reading`, with the time that is left.
  ReadOptions remaining() const;
};

struct Problem {
  Model model;
  std::vector<Observation> observations;
  std::vector<Model> objectives;  ///< of a front; `model` then has them as its levels
};

/// The operand MODEL... and the flags that say how to read it. They keep a reference to `request`.
FlagGroup problem_flags(ProblemRequest& request);

Problem read_problem(const ProblemRequest& request);

/// The variables of "V,V,...", by names or indices. An Error gets the name of the flag.
std::vector<int> parse_variables(const char* flag, const std::string& list, const Model& model);

bool has_names(const Model& model);
/// Its name or, if it has none, its index. These are what --fix takes.
std::string variable_name(const Model& model, int variable);
std::string value_name(const Model& model, int variable, int value);

}  // namespace arbopt::cli
