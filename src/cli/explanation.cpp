#include "cli/explanation.hpp"

#include "cli/result_output.hpp"

namespace arbopt::cli {
namespace {

constexpr std::size_t kMostCharges = 20;

JsonObject function_as_json(const Model& model, int index) {
  const Function& function = model.functions()[index];
  JsonObject json;
  json.add("function", std::to_string(index))
      .add("name", function.name.empty() ? "null" : json_string(function.name))
      .add("scope", json_array(function.scope));
  return json;
}

std::string conflict_as_json(const Model& model, const Conflict& conflict) {
  std::vector<std::string> observations;
  for (const auto& [variable, value] : conflict.observations) {
    JsonObject json;
    json.add("variable", std::to_string(variable)).add("value", std::to_string(value));
    observations.push_back(json.text());
  }
  JsonObject json;
  json.add("functions", functions_as_json(model, conflict.functions))
      .add("observations", json_array(observations))
      .add("uses_bound", conflict.uses_bound ? "true" : "false")
      .add("minimal", conflict.is_minimal ? "true" : "false");
  return json.text();
}

std::string conflict_as_text(const Model& model, const Conflict& conflict) {
  std::string text = text_line(
      "conflict", conflict.is_minimal
                      ? "these cannot all hold; without any one of them, the others can"
                      : "these cannot all hold; a limit came before the list was minimal");
  if (conflict.uses_bound) text += text_line("", "the model's bound");
  for (const Observation seen : conflict.observations) {
    text += text_line("", "observed " + printable(describe(model, seen)));
  }
  const std::size_t most = conflict.is_minimal ? conflict.functions.size() : kMostCharges;
  return text + text_list("", conflict.functions, most,
                          [&](int function) { return describe(model, function); });
}

}  // namespace

Explanation::Explanation(const Model& model, const Result& result, const Options& options)
    : model_(&model), result_(&result) {
  if (result.status == Status::infeasible) conflict_ = find_conflict(model, options);
}

void Explanation::add_to(JsonObject& json) const {
  if (model_ == nullptr) return;
  const std::optional<Assignment>& solution = result_->assignment;
  json.add("charges", solution ? charges_as_json(*model_, charges(*model_, *solution)) : "null")
      .add("conflict", conflict_ ? conflict_as_json(*model_, *conflict_) : "null");
}

std::string Explanation::text() const {
  if (model_ == nullptr || result_->status == Status::unknown) return "";
  if (const std::optional<Assignment>& solution = result_->assignment) {
    const std::vector<Charge> paid = charges(*model_, *solution);
    return paid.empty() ? text_line("pays", "nothing: every function has its best entry")
                        : charges_as_text(*model_, *solution, paid, kMostCharges);
  }
  return conflict_ ? conflict_as_text(*model_, *conflict_)
                   : text_line("conflict", "none was found within the limits");
}

std::string functions_as_json(const Model& model, const std::vector<int>& functions) {
  std::vector<std::string> items;
  items.reserve(functions.size());
  for (const int function : functions) items.push_back(function_as_json(model, function).text());
  return json_array(items);
}

std::string charges_as_json(const Model& model, const std::vector<Charge>& paid) {
  std::vector<std::string> items;
  items.reserve(paid.size());
  for (const auto& [function, excess] : paid) {
    items.push_back(function_as_json(model, function).add("excess", json_or_null(excess)).text());
  }
  return json_array(items);
}

std::string charges_as_text(const Model& model, const Assignment& assignment,
                            const std::vector<Charge>& paid, std::size_t most) {
  return text_list("pays", paid, most, [&](const Charge& charge) {
    return json_or_null(charge.excess) + " for " + describe(model, charge.function, assignment);
  });
}

}  // namespace arbopt::cli
