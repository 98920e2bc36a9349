#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "arbopt/evaluate.hpp"
#include "arbopt/io.hpp"
#include "model/network.hpp"
#include "support/random_problem.hpp"

namespace arbopt::testing {

/// The objective of every assignment, the last variable changing fastest; "-" if it is forbidden.
inline std::string worth(const Model& model) {
  std::vector<int> sizes;
  for (const Variable& variable : model.variables()) sizes.push_back(variable.size);
  std::string text;
  for_each_assignment(sizes, [&](const Assignment& assignment) {
    const std::optional<Objective> objective = evaluate(model, assignment);
    text.append(text.empty() ? "" : " ") += objective ? objective->to_string() : "-";
  });
  return text;
}

inline std::string worth(Format format, std::string_view text) {
  return worth(parse_model(text, {format}));
}

template <class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

inline std::string fault(Format format, std::string_view text) {
  return error_of([&] { parse_model(text, {format}); });
}

}  // namespace arbopt::testing

#define EXPECT_HOLDS(text, part) EXPECT_PRED_FORMAT2(::testing::IsSubstring, part, text)
