// The page for a Pareto front.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "report/html.hpp"
#include "report/sections.hpp"

namespace arbopt::report {
namespace {

constexpr double kFrontLeft = 90;
constexpr double kFrontRight = kDrawingWidth - 30;
constexpr double kFrontTop = 26;
constexpr double kFrontBottom = 400;
/// Points that are closer than this in both directions would hide each other.
constexpr double kLeastPointGap = 1;
constexpr std::size_t kMostLargePoints = 100;
constexpr std::size_t kMostFrontRows = 500;

double coordinate(const Solution& point, int objective) {
  return static_cast<double>(point.objective.units[objective]) /
         std::pow(10.0, point.objective.decimals);
}

Axis front_axis(std::span<const Solution> front, int objective, double from, double to) {
  const auto [low, high] =
      std::minmax({coordinate(front.front(), objective), coordinate(front.back(), objective)});
  const double margin = std::max(low < high ? (high - low) / 20 : 1, std::abs(high) * 1e-9);
  return {low - margin, high + margin, from, to};
}

std::string first_objective_marks(const Axis& x, double least_step) {
  const double step = std::max(round_step(x), least_step);
  const double first = std::ceil(x.low / step);
  std::string marks;
  for (int i = 0; i <= 6 && (first + i) * step <= x.high; ++i) {
    marks += fmt::format(
        "<path class=grid d='M{0:.1f} {1}V{2}'/><text x={0:.1f} y={3} text-anchor=middle>{4:.11g}"
        "</text>\n",
        x((first + i) * step), kFrontTop, kFrontBottom, kFrontBottom + 16,
        (first + i) * step + 0.0);
  }
  return marks;
}

/// The staircase is the edge of what the points dominate.
std::string front_plot(std::span<const Solution> front) {
  const Axis x = front_axis(front, 0, kFrontLeft, kFrontRight);
  const Axis y = front_axis(front, 1, kFrontBottom, kFrontTop);
  std::string stairs;
  std::string dots;
  double last_x = -HUGE_VAL;
  double last_y = -HUGE_VAL;
  for (std::size_t i = 0; i < front.size(); ++i) {
    const double at_x = x(coordinate(front[i], 0));
    const double at_y = y(coordinate(front[i], 1));
    if (std::max(std::abs(at_x - last_x), std::abs(at_y - last_y)) < kLeastPointGap) continue;
    last_x = at_x;
    last_y = at_y;
    stairs += i == 0 ? fmt::format("M{:.1f} {:.1f}", at_x, at_y)
                     : fmt::format("H{:.1f}V{:.1f}", at_x, at_y);
    dots += fmt::format(
        "<g class={}><circle cx={:.1f} cy={:.1f} r={}><title>#{}: {}</title></circle></g>\n",
        front[i].is_proved ? "best" : "bound", at_x, at_y, front.size() > kMostLargePoints ? 2 : 4,
        i + 1, front[i].objective.to_string());
  }
  const double unit = std::pow(10.0, -front.front().objective.decimals);
  const std::string titles = fmt::format(
      "<text x={} y=14>second objective</text><text x={} y={} text-anchor=end>first objective"
      "</text>\n",
      kFrontLeft, kFrontRight, kFrontBottom + 34);
  return drawing(kFrontBottom + 42, "The second objective against the first",
                 grid_lines(x, y, unit) + first_objective_marks(x, unit) + titles +
                     fmt::format("<path class=edge d='{}'/>\n", stairs) + dots);
}

std::string front_table(std::span<const Solution> front) {
  std::string rows = "<tr><th class=number>point<th>objectives\n";
  for (std::size_t i = 0; i < std::min(front.size(), kMostFrontRows); ++i) {
    rows += fmt::format("<tr><td class=number>#{}<td>{}{}\n", i + 1, front[i].objective.to_string(),
                        front[i].is_proved ? "" : " (not proved)");
  }
  return fmt::format("<details><summary>The points</summary>\n<table>\n{}</table>\n{}</details>\n",
                     rows, remainder(front.size(), kMostFrontRows));
}

std::string front_section(std::span<const Solution> front) {
  if (front.empty()) return "";
  if (std::ranges::any_of(front, [](const Solution& s) { return s.objective.units.size() != 2; }))
    throw Error("each point of a front needs a pair of objectives");
  const std::string legend =
      front.back().is_proved
          ? ""
          : "<p class=legend><span><i class='line best'></i>proved</span><span><i class='line "
            "bound'></i>found, but perhaps beaten</span></p>\n";
  return "<h2>Pareto front</h2>\n" + front_plot(front) + legend + front_table(front);
}

}  // namespace
}  // namespace arbopt::report

std::string arbopt::format_front_report(const Model& model, const Result& result,
                                        const std::vector<Solution>& front) {
  using report::fact;
  const auto proved = std::ranges::count_if(front, &Solution::is_proved);
  const std::string facts = fact("status", name_of(result.status)) +
                            fact("sense", result.sense == Sense::minimize ? "min" : "max") +
                            fact("points", std::to_string(front.size())) +
                            fact("proved", std::to_string(proved)) +
                            fact("time", report::duration_text(result.seconds));
  return report::page_start(model) + "<dl>" + facts + "</dl>\n" + report::front_section(front) +
         report::structure_section(model) + report::page_end(result.stats);
}
