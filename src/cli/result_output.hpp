// A result, for programs and for people.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "arbopt/solve.hpp"
#include "cli/json.hpp"

namespace arbopt::cli {

/// `model` is null if the run stopped before it was read.
JsonObject result_as_json(const Result& result, const Model* model);
std::string result_as_text(const Result& result, const Model* model);

/// The assignment by name.
std::string values_as_json(const Model& model, const Assignment& assignment);
/// `name=value` pairs if the model has names, otherwise indices; wrapped to fit a `text_line`.
std::string assignment_as_text(const Model& model, const Assignment& assignment);
/// The relative gap in percent, or "" if it has no meaning.
std::string gap_as_text(const std::optional<Objective>& objective,
                        const std::optional<Objective>& bound);
/// A line of two columns.
std::string text_line(std::string_view label, std::string_view content);
/// The name, with a question mark for each control character, so that it cannot steer a terminal.
std::string printable(std::string name);

}  // namespace arbopt::cli
