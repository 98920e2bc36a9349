#include "cli/sum_output.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numbers>
#include <vector>

#include "arbopt/report.hpp"
#include "cli/console.hpp"
#include "cli/problem.hpp"
#include "cli/result_output.hpp"

namespace arbopt::cli {
namespace {

using Marginals = std::vector<std::vector<double>>;

/// A longer name only pushes its own line to the right.
constexpr std::size_t kWidestAlignedName = 24;

/// A model without variables has an empty list of them.
bool has_marginals(const SumOutput& output) {
  return output.question == SumQuestion::marginals &&
         (!output.result.marginals.empty() || output.result.status == SumStatus::exact);
}

std::string marginals_as_json(const Marginals& marginals) {
  std::string text = "[";
  for (const std::vector<double>& marginal : marginals) {
    text += text.size() > 1 ? ", [" : "[";
    for (const double p : marginal) text.append(text.back() == '[' ? "" : ", ") += json_number(p);
    text += ']';
  }
  return text + "]";
}

std::string distributions_as_json(const Model& model, const Marginals& marginals) {
  JsonObject all;
  for (int variable = 0; variable < std::ssize(marginals); ++variable) {
    JsonObject one;
    for (int value = 0; value < std::ssize(marginals[variable]); ++value) {
      one.add(value_name(model, variable, value), json_number(marginals[variable][value]));
    }
    all.add(variable_name(model, variable), one.text());
  }
  return all.text();
}

std::string marginals_as_text(const char* label, const Model& model, const Marginals& marginals) {
  std::size_t width = 0;
  for (int variable = 0; variable < std::ssize(marginals); ++variable) {
    width = std::max(width, std::min(variable_name(model, variable).size(), kWidestAlignedName));
  }
  std::string text;
  for (int variable = 0; variable < std::ssize(marginals); ++variable) {
    WrappedItems items(width + 2);
    for (int value = 0; value < std::ssize(marginals[variable]); ++value) {
      items.add(fmt::format("{}={:.6g}", printable(value_name(model, variable, value)),
                            marginals[variable][value]));
    }
    std::string name = printable(variable_name(model, variable)) + ":";
    name.resize(std::max(name.size(), width + 1), ' ');
    text += text_line(variable == 0 ? label : "", name + " " + items.text());
  }
  return text;
}

std::string number_and_log(double logarithm) {
  if (!std::isfinite(logarithm)) return format_exp(logarithm);
  return fmt::format("{}  (natural log {:.12g})", format_exp(logarithm), logarithm);
}

std::string bounds_as_text(const SumResult& result) {
  std::string text = text_line("status", "bounded (not exact: only the bounds are proved)");
  if (result.log_sum) text += text_line("estimate", number_and_log(*result.log_sum));
  const bool has_upper = result.log_upper < HUGE_VAL;
  return text + text_line("lower bound", number_and_log(result.log_lower)) +
         text_line("upper bound", has_upper ? number_and_log(result.log_upper) : "none");
}

}  // namespace

std::string SumOutput::json() const {
  const bool is_of_costs = model != nullptr && model->entries() == Entries::costs;
  JsonObject json;
  json.add("status", json_string(name_of(result.status)));
  // A model that was not read may be of either kind.
  if (is_of_costs || (model == nullptr && question == SumQuestion::count)) {
    json.add("count", result.count.value_or("null"));
  }
  if (!is_of_costs) json.add("log_sum", result.log_sum ? json_number(*result.log_sum) : "null");
  if (!is_of_costs || result.status == SumStatus::bounded) {
    json.add("log_lower", json_number(result.log_lower))
        .add("log_upper", json_number(result.log_upper));
  }
  if (question == SumQuestion::marginals) {
    const bool are_known = has_marginals(*this);
    json.add("marginals", are_known ? marginals_as_json(result.marginals) : "null");
    if (model != nullptr && has_names(*model)) {
      json.add("distributions",
               are_known ? distributions_as_json(*model, result.marginals) : "null");
    }
  }
  add_run_fields(json, result);
  return json.text() + "\n";
}

std::string SumOutput::text() const {
  const bool is_of_costs = model != nullptr && model->entries() == Entries::costs;
  const bool is_bounded = result.status == SumStatus::bounded;
  std::string text;
  if (is_bounded) {
    text = bounds_as_text(result);
  } else if (result.status == SumStatus::infeasible) {
    text = text_line("status", is_of_costs ? "infeasible (proved to have no solution)"
                                           : "infeasible (every assignment has probability 0)") +
           text_line(is_of_costs ? "count" : "sum", "0");
  } else {
    text = text_line("status", "exact") +
           (is_of_costs ? text_line("count", result.count.value())
                        : text_line("sum", number_and_log(result.log_sum.value())));
  }
  if (model != nullptr) {
    text += marginals_as_text(is_bounded ? "estimates" : "marginals", *model, result.marginals);
  }
  return text + run_as_text(result);
}

std::string SumOutput::uai_form() const {
  const bool is_bounded = result.status == SumStatus::bounded;
  const bool is_zero = result.status == SumStatus::infeasible;
  const bool is_count = question == SumQuestion::count;
  std::string text = is_count ? "PR\n" : "MAR\n";
  if (is_count && is_zero) return text + "-inf\n";
  if (is_count ? !result.log_sum : !has_marginals(*this)) {
    note(is_zero ? "every assignment has probability 0"
                 : "the run stopped before it had an estimate");
    return text;
  }
  if (is_bounded) note("the answer is an estimate");
  if (is_count) return text + fmt::format("{}\n", *result.log_sum / std::numbers::ln10);
  text += std::to_string(result.marginals.size());
  for (const std::vector<double>& marginal : result.marginals) {
    text += fmt::format(" {} {}", marginal.size(), fmt::join(marginal, " "));
  }
  return text + "\n";
}

}  // namespace arbopt::cli
