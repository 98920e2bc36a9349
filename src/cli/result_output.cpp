#include "cli/result_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cli/problem.hpp"

namespace arbopt::cli {
namespace {

constexpr std::size_t kLabelWidth = 12;
constexpr std::size_t kLineWidth = 100;

std::string_view explain(Status status) {
  switch (status) {
    case Status::optimal:
      return "optimal";
    case Status::feasible:
      return "feasible (not proved best)";
    case Status::infeasible:
      return "infeasible (proved to have no solution)";
    case Status::unknown:
      break;
  }
  return "unknown (stopped before a solution was found)";
}

}  // namespace

void add_named_value(JsonObject& values, const Model& model, int variable, int value) {
  const std::string name = value_name(model, variable, value);
  const bool labelled = !model.variables()[variable].labels.empty();
  values.add(variable_name(model, variable), labelled ? json_string(name) : name);
}

std::string values_as_json(const Model& model, const Assignment& assignment) {
  JsonObject values;
  for (int variable = 0; variable < std::ssize(assignment); ++variable) {
    add_named_value(values, model, variable, assignment[variable]);
  }
  return values.text();
}

JsonObject result_as_json(const Result& result, const Model* model) {
  const char* sense = result.sense == Sense::minimize ? R"("min")" : R"("max")";
  JsonObject json;
  json.add("status", json_string(name_of(result.status)))
      .add("sense", model != nullptr ? sense : "null")
      .add("objective", json_or_null(result.objective))
      .add("bound", json_or_null(result.bound))
      .add("tolerance", json_number(result.tolerance))
      .add("assignment", result.assignment ? json_array(*result.assignment) : "null");
  if (model != nullptr && has_names(*model)) {
    json.add("values", result.assignment ? values_as_json(*model, *result.assignment) : "null");
  }
  add_run_fields(json, result);
  return json;
}

std::string standing_as_text(const Result& result) {
  std::string text = text_line("status", explain(result.status));
  if (result.objective) text += text_line("objective", result.objective->to_string());
  if (result.bound && result.status != Status::optimal) {
    text += text_line("bound", result.bound->to_string());
  }
  if (const std::string gap = gap_as_text(result.objective, result.bound); !gap.empty()) {
    text += text_line("gap", result.status == Status::optimal ? "0%" : gap);
  }
  return text;
}

std::string result_as_text(const Result& result, const Model* model) {
  std::string text = standing_as_text(result);
  if (model != nullptr && result.assignment) {
    text += text_line("assignment", assignment_as_text(*model, *result.assignment));
  }
  return text + run_as_text(result);
}

std::string assignment_as_text(const Model& model, const Assignment& assignment) {
  const bool named = has_names(model);
  WrappedItems items;
  for (int variable = 0; variable < std::ssize(assignment); ++variable) {
    std::string item = value_name(model, variable, assignment[variable]);
    if (named) item = printable(variable_name(model, variable).append("=").append(item));
    items.add(item);
  }
  return items.text();
}

void WrappedItems::add(std::string_view item) {
  if (length_ > 0 && kLabelWidth + indent_ + length_ + item.size() >= kLineWidth) {
    text_.append("\n").append(kLabelWidth + indent_, ' ');
    length_ = 0;
  } else if (length_ > 0) {
    text_ += ' ';
  }
  text_ += item;
  length_ += item.size() + 1;
}

std::string gap_as_text(const std::optional<Objective>& objective,
                        const std::optional<Objective>& bound) {
  if (!objective || !bound) return "";
  if (*objective == *bound) return "0%";
  if (objective->value == 0 || objective->units.size() > 1) return "";
  const double percent = 100 * std::abs((objective->value - bound->value) / objective->value);
  return percent < 100 ? fmt::format("{:.3g}%", percent) : fmt::format("{:.0f}%", percent);
}

std::string text_line(std::string_view label, std::string_view content) {
  return fmt::format("{:{}}{}\n", label, kLabelWidth, content);
}

std::string printable(std::string name) {
  std::replace_if(
      name.begin(), name.end(), [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
  return name;
}

}  // namespace arbopt::cli
