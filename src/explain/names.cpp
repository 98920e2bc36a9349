#include "explain/names.hpp"

#include "arbopt/explain.hpp"
#include "model/constraint.hpp"

namespace arbopt {

std::string variable_text(const Model& model, int variable) {
  const std::string& name = model.variables().at(variable).name;
  return name.empty() ? std::to_string(variable) : name;
}

std::string value_text(const Model& model, int variable, int value) {
  const std::vector<std::string>& labels = model.variables().at(variable).labels;
  return labels.empty() ? std::to_string(value) : labels.at(value);
}

std::string describe(const Model& model, Observation observation) {
  return variable_text(model, observation.variable) + "=" +
         value_text(model, observation.variable, observation.value);
}

std::string describe(const Model& model, int function, const Assignment& assignment) {
  constexpr std::size_t kMostShown = 8;
  const Function& described = model.functions().at(function);
  std::string text = described.name;
  if (text.empty()) {
    text = "function " + std::to_string(function);
    if (described.constraint) text += " (" + described.constraint->kind + ")";
  }
  for (std::size_t i = 0; i < described.scope.size(); ++i) {
    if (i == kMostShown) return text + " ...";
    const int variable = described.scope[i];
    if (assignment.empty()) {
      text.append(i == 0 ? " on " : ", ") += variable_text(model, variable);
    } else {
      text.append(i == 0 ? " at " : " ") += describe(model, {variable, assignment.at(variable)});
    }
  }
  return text;
}

}  // namespace arbopt
