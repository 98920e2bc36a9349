// The page of a count or a sum, and the answer of a query.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "arbopt/report.hpp"
#include "explain/names.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace arbopt {
namespace {

std::string sum_facts(const Model& model, const SumResult& result) {
  using report::fact;
  constexpr std::size_t kMostDigits = 30;
  const char* what = model.entries() == Entries::costs ? "count" : "sum";
  if (result.status == SumStatus::infeasible) return fact(what, "0");
  if (result.status == SumStatus::bounded) {
    return (result.log_sum ? fact("estimate", format_exp(*result.log_sum)) : "") +
           fact("lower bound", format_exp(result.log_lower)) +
           fact("upper bound", result.log_upper < HUGE_VAL ? format_exp(result.log_upper) : "none");
  }
  if (result.count && result.count->size() <= kMostDigits) return fact(what, *result.count);
  const double logarithm = result.log_sum.value_or(result.log_lower);
  return fact(what, format_exp(logarithm)) +
         fact("natural logarithm", fmt::format("{:.12g}", logarithm));
}

std::string sum_summary(const Model& model, const SumResult& result) {
  using report::fact;
  return "<dl>" + fact("status", name_of(result.status)) + sum_facts(model, result) +
         fact("time", report::duration_text(result.seconds)) + fact("method", result.method) +
         "</dl>\n<p class=note>Why this method: " + report::escaped(result.reason) + "</p>\n";
}

std::string sum_progress(const SumResult& result, const Timeline& timeline) {
  const Result ending{.objective = Objective{.value = result.log_lower},
                      .bound = Objective{.value = result.log_upper},
                      .method = result.method,
                      .seconds = result.seconds};
  return report::progress_section(ending, timeline, "logarithm of the lower bound",
                                  "logarithm of the upper bound");
}

}  // namespace

std::string format_exp(double logarithm) {
  constexpr double kLargestPlainLog = 700;  // within the range of a double
  if (!std::isfinite(logarithm) || std::abs(logarithm) < kLargestPlainLog) {
    return fmt::format("{:.9g}", std::exp(logarithm));
  }
  const double log10 = logarithm / std::numbers::ln10;
  // The digits of the exponent use up those of the logarithm.
  const int digits = std::clamp(14 - static_cast<int>(std::log10(std::abs(log10))), 1, 9);
  const double exponent = std::floor(log10);
  const std::string mantissa = fmt::format("{:.{}g}", std::pow(10.0, log10 - exponent), digits);
  const bool rounds_up = mantissa == "10" || mantissa == "1e+01";
  return fmt::format("{}e{:+.0f}", rounds_up ? "1" : mantissa, rounds_up ? exponent + 1 : exponent);
}

std::string report::query_section(const Model& model, const std::vector<int>& variables,
                                  const QueryResult& result) {
  constexpr std::size_t kMostQueried = 10'000;
  std::string text = fmt::format(
      "<h2>Query</h2>\n<p class=note>The assignments with these values sum to {}. The objective "
      "is its natural logarithm.</p>\n<ul class=values>\n",
      format_exp(result.objective.value().value));
  for (std::size_t i = 0; i < std::min(variables.size(), kMostQueried); ++i) {
    text += fmt::format("<li>{} = <b>{}</b>\n", escaped(variable_text(model, variables[i])),
                        escaped(value_text(model, variables[i], result.query.value().at(i))));
  }
  return text + "</ul>\n" + remainder(variables.size(), kMostQueried);
}

std::string format_report(const Model& model, const SumResult& result, const Timeline& timeline) {
  std::string page = report::page_start(model) + sum_summary(model, result);
  if (result.status == SumStatus::bounded) page += sum_progress(result, timeline);
  if (!result.marginals.empty()) page += report::marginals_section(model, result);
  return page + report::structure_section(model) + report::page_end(result.stats);
}

}  // namespace arbopt
