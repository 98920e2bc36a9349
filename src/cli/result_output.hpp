// A result, for programs and for people.
#pragma once

#include <fmt/format.h>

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
/// Its first lines: the status, the objective, the bound and the gap.
std::string standing_as_text(const Result& result);

void add_named_value(JsonObject& values, const Model& model, int variable, int value);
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

/// The end of every kind of result: how the run went.
template <class AnyResult>
void add_run_fields(JsonObject& json, const AnyResult& result) {
  JsonObject stats;
  for (const auto& [name, count] : result.stats) stats.add(name, std::to_string(count));
  json.add("method", json_string(result.method))
      .add("reason", json_string(result.reason))
      .add("seconds", fmt::format("{:.6f}", result.seconds))
      .add("stats", stats.text());
}

template <class AnyResult>
std::string run_as_text(const AnyResult& result) {
  return text_line("method", result.method + (result.reason.empty() ? "" : ": " + result.reason)) +
         text_line("time", fmt::format("{:.3f} s", result.seconds));
}

/// Items with spaces between them, wrapped to fit a `text_line` from `indent` columns in.
class WrappedItems {
 public:
  explicit WrappedItems(std::size_t indent = 0) : indent_(indent) {}

  void add(std::string_view item);
  const std::string& text() const { return text_; }

 private:
  std::size_t indent_;
  std::size_t length_ = 0;  ///< of the last line, with a space at its end
  std::string text_;
};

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
