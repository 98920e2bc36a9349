// A result, for programs and for people.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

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

/// A `text_line` for each of the first items, and one that counts the rest.
template <class Item, class Describe>
std::string text_list(const char* label, const std::vector<Item>& items, std::size_t most,
                      Describe describe) {
  std::string text;
  for (std::size_t i = 0; i < items.size() && i < most; ++i) {
    text += text_line(i == 0 ? label : "", printable(describe(items[i])));
  }
  if (items.size() <= most) return text;
  return text + text_line("", "and " + std::to_string(items.size() - most) + " more");
}

}  // namespace arbopt::cli
