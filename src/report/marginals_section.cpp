// A row for each variable: a bar that its values share, or a profile if they are many.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <span>
#include <vector>

#include "explain/names.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace arbopt::report {
namespace {

using Marginal = std::span<const double>;

constexpr std::size_t kMostUnfoldedMarginals = 60;
constexpr std::size_t kMostMarginals = 5000;
/// With more values, their names no longer fit a bar.
constexpr std::size_t kMostStacked = 10;
/// A profile of more values joins neighbours.
constexpr std::size_t kMostColumns = 100;
/// A smaller share of a bar is under a pixel wide.
constexpr double kLeastShare = 0.002;
/// A smaller one has no room for a name.
constexpr double kLeastNamedShare = 0.06;

int likeliest(Marginal marginal) {
  return static_cast<int>(std::ranges::max_element(marginal) - marginal.begin());
}

std::string stacked_bar(const Model& model, int variable, Marginal marginal) {
  const int top = likeliest(marginal);
  std::string bar = "<div class=stack>";
  for (int value = 0; value < std::ssize(marginal); ++value) {
    const double p = marginal[value];
    if (p < kLeastShare) continue;
    const std::string name = escaped(value_text(model, variable, value));
    bar += fmt::format("<span{} style='width:{:.1f}%' title='{}: {:.6g}'>{}</span>",
                       value == top ? " class=top" : "", 100 * p, name, p,
                       p < kLeastNamedShare ? "" : name);
  }
  return bar + "</div>";
}

std::string value_profile(Marginal marginal) {
  const std::size_t joined = (marginal.size() + kMostColumns - 1) / kMostColumns;
  std::vector<double> columns((marginal.size() + joined - 1) / joined);
  for (std::size_t value = 0; value < marginal.size(); ++value) {
    columns[value / joined] += marginal[value];
  }
  const double highest = std::ranges::max(columns);
  std::string path = "M0 99";
  for (const double column : columns) path += fmt::format("V{:.0f}h1", 99 - 99 * column / highest);
  return fmt::format(
      "<svg class=spread viewBox='0 0 {} 99' preserveAspectRatio=none><title>{} values, in their "
      "order</title><path class=whole d='{}V99'/></svg>",
      columns.size(), marginal.size(), path);
}

std::string marginals_table(const Model& model, const SumResult& result,
                            std::span<const int> variables) {
  std::string rows =
      "<table>\n<tr><th class=name>variable<th>distribution<th class=bar>likeliest value"
      "<th class=number>probability\n";
  for (const int variable : variables) {
    const Marginal marginal = result.marginals[variable];
    const int top = likeliest(marginal);
    rows += fmt::format("<tr><td>{}<td>{}<td>{}<td class=number>{:#.4g}\n",
                        escaped(variable_text(model, variable)),
                        marginal.size() > kMostStacked ? value_profile(marginal)
                                                       : stacked_bar(model, variable, marginal),
                        escaped(value_text(model, variable, top)), marginal[top]);
  }
  return rows + "</table>\n";
}

/// How many variables have their likeliest value in each twentieth of the probabilities.
std::string certainty_chart(const std::vector<double>& certainties) {
  constexpr int kBins = 20;
  std::array<int, kBins> counts{};
  for (const double p : certainties) ++counts[std::min(static_cast<int>(p * kBins), kBins - 1)];
  const Axis x{0, kBins, 90, kDrawingWidth - 30};
  const Axis y{0, static_cast<double>(std::ranges::max(counts)), 120, 10};
  std::string shapes = grid_lines(x, y, 1);
  for (int bin = 0; bin < kBins; ++bin) {
    shapes += fmt::format(
        "<rect class=whole x={:.1f} y={:.1f} width={:.1f} height={:.1f}><title>{}</title></rect>\n",
        x(bin) + 1, y(counts[bin]), x(1) - x(0) - 2, y(0) - y(counts[bin]), counts[bin]);
  }
  for (int bin = 0; bin <= kBins; bin += 2) {
    shapes += fmt::format("<text x={:.1f} y={} text-anchor=middle>{:g}</text>\n", x(bin),
                          y.from + 16, static_cast<double>(bin) / kBins);
  }
  constexpr const char* kCaption = "Variables by the probability of their likeliest value";
  return drawing(y.from + 24, kCaption, shapes) + fmt::format("<p class=note>{}.</p>\n", kCaption);
}

}  // namespace

std::string marginals_section(const Model& model, const SumResult& result) {
  std::string text = result.status == SumStatus::exact
                         ? "<h2>Marginals</h2>\n"
                         : "<h2>Estimates of the marginals</h2>\n<p class=note>The run was not "
                           "exact, and nothing bounds their error.</p>\n";
  std::vector<int> variables(result.marginals.size());
  std::iota(variables.begin(), variables.end(), 0);
  if (variables.size() <= kMostUnfoldedMarginals) {
    return text + marginals_table(model, result, variables);
  }

  constexpr std::size_t kMostDoubtful = 12;
  std::vector<double> certainties;
  certainties.reserve(variables.size());
  for (const Marginal marginal : result.marginals)
    certainties.push_back(std::ranges::max(marginal));
  std::vector<int> doubtful(kMostDoubtful);
  std::ranges::partial_sort_copy(variables, doubtful, [&](int a, int b) {
    return std::pair(certainties[a], a) < std::pair(certainties[b], b);
  });
  const std::span<const int> listed(variables.data(), std::min(variables.size(), kMostMarginals));
  return text + certainty_chart(certainties) +
         fmt::format("<p>The {} least certain:</p>\n", kMostDoubtful) +
         marginals_table(model, result, doubtful) +
         folded(
             fmt::format("{} variables, in their order", variables.size()),
             marginals_table(model, result, listed) + remainder(variables.size(), listed.size()));
}

}  // namespace arbopt::report
