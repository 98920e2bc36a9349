// What --explain adds to a result, and the pieces of it that `check` prints too.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "arbopt/explain.hpp"
#include "arbopt/solve.hpp"
#include "cli/json.hpp"

namespace arbopt::cli {

/// Refers to the model and the result.
class Explanation {
 public:
  /// Adds nothing to the output.
  Explanation() = default;
  /// Searches for a conflict if the result is infeasible.
  Explanation(const Model& model, const Result& result, const Options& options);

  void add_to(JsonObject& json) const;
  std::string text() const;
  const std::optional<Conflict>& conflict() const { return conflict_; }

 private:
  const Model* model_ = nullptr;
  const Result* result_ = nullptr;
  std::optional<Conflict> conflict_;
};

std::string functions_as_json(const Model& model, const std::vector<int>& functions);
std::string charges_as_json(const Model& model, const std::vector<Charge>& paid);
std::string charges_as_text(const Model& model, const Assignment& assignment,
                            const std::vector<Charge>& paid, std::size_t most);

}  // namespace arbopt::cli
