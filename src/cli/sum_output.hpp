// The result of `count` or `marginals`, for programs and for people.
#pragma once

#include <string>

#include "arbopt/sums.hpp"

namespace arbopt::cli {

enum class SumQuestion { count, marginals };

struct SumOutput {
  SumQuestion question;
  const Model* model;  ///< null if the run stopped before it was read
  const SumResult& result;

  std::string json() const;
  std::string text() const;
  /// The PR or MAR form of the UAI competition.
  std::string uai_form() const;
};

}  // namespace arbopt::cli
