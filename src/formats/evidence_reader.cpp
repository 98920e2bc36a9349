// Evidence: a count, then that many `variable value` pairs. A second dialect puts the number of
// such lists in front. With one list the dialects differ in the parity of their length, which
// decides.
#include <fmt/core.h>

#include "formats/building.hpp"
#include "formats/limits.hpp"
#include "formats/readers.hpp"

namespace arbopt::formats {
namespace {

struct Number {
  std::int64_t value;
  std::int64_t line;
};

using Numbers = std::vector<Number>;

// Several samples can add up like one plain list; the lines tell them apart.
bool has_a_sample_on_each_line(const Numbers& numbers) {
  std::int64_t samples = 0;
  for (std::size_t first = 1, end = 1; first < numbers.size(); first = end, ++samples) {
    while (end < numbers.size() && numbers[end].line == numbers[first].line) ++end;
    if (numbers[first].line == numbers[0].line) return false;
    if (end - first != 1 + 2 * numbers[first].value) return false;
  }
  return samples == numbers[0].value;
}

/// The position of the count of observations.
std::size_t find_list(const Numbers& numbers) {
  const auto list_starts_at = [&](std::size_t at) {
    return at < numbers.size() && numbers.size() - at == 1 + 2 * numbers[at].value;
  };
  if (numbers[0].value > 1 && has_a_sample_on_each_line(numbers)) {
    throw ErrorAtLine(numbers[0].line, fmt::format("the file holds {} samples; give one at a time",
                                                   numbers[0].value));
  }
  if (list_starts_at(0)) return 0;
  if (numbers[0].value == 1 && list_starts_at(1)) return 1;
  throw ErrorAtLine(numbers[0].line,
                    fmt::format("{} observations are announced, but {} numbers follow",
                                numbers[0].value, numbers.size() - 1));
}

Observation checked(const Number& variable, const Number& value, const Model& model) {
  if (variable.value >= std::ssize(model.variables())) {
    throw ErrorAtLine(variable.line,
                      fmt::format("variable {} is out of range: the model has {} variables",
                                  variable.value, model.variables().size()));
  }
  const int size = model.variables()[variable.value].size;
  if (value.value >= size) {
    throw ErrorAtLine(value.line, fmt::format("value {} is out of range: variable {} has {} values",
                                              value.value, variable.value, size));
  }
  return {static_cast<int>(variable.value), static_cast<int>(value.value)};
}

}  // namespace

std::vector<Observation> read_observations(Tokenizer& in, const Model& model) {
  in.set_comments(Comments::block);
  Numbers numbers;
  while (!in.at_end()) {
    make_room(numbers, 1, in.budget());
    const std::int64_t value = in.integer("a count or an index", 0, kMaxVariables);
    numbers.push_back({value, in.line()});
  }
  std::vector<Observation> observations;
  if (numbers.empty()) return observations;
  for (std::size_t at = find_list(numbers) + 1; at < numbers.size(); at += 2) {
    observations.push_back(checked(numbers[at], numbers[at + 1], model));
  }
  return observations;
}

}  // namespace arbopt::formats
