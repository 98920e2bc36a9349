#pragma once

#include <cstdint>
#include <string>

#include "arbopt/rank.hpp"
#include "cli/explanation.hpp"

namespace arbopt::cli {

/// Turns a ranking into output piece by piece, so that each solution can be printed once found.
class RankingOutput {
 public:
  /// `model` is null if the run stopped before it was read.
  RankingOutput(const Model* model, bool json) : model_(model), json_(json) {}

  std::string solution(const Solution& solution);
  /// What follows the last solution.
  std::string ending(const Result& result, bool is_exhausted, const Explanation& explanation) const;

 private:
  const Model* model_;
  bool json_;
  std::uint64_t listed_ = 0;
  std::uint64_t proved_ = 0;
};

}  // namespace arbopt::cli
