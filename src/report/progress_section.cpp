#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "report/html.hpp"
#include "report/sections.hpp"

namespace arbopt::report {
namespace {

using Moment = Timeline::Moment;
using Series = std::optional<double> Moment::*;

constexpr double kLeft = 90;
constexpr double kRight = kDrawingWidth - 30;
constexpr double kTop = 10;
constexpr double kBottom = 210;
constexpr double kStripTop = kBottom + 8;
constexpr double kStripHeight = 16;
constexpr std::array kColours = {"#5b8def", "#e9a23b", "#4fb286", "#c873c4",
                                 "#e06c62", "#4db6c9", "#a3a847", "#8d93a1"};

/// The first moments of a run are far worse than the rest, and would flatten it. So the axis spans
/// the values that hold after the first fiftieth of the time, if those differ.
Axis value_axis(std::span<const Moment> moments, double end) {
  Axis axis{0, 1, kBottom, kTop};
  for (const double after : {end / 50, 0.0}) {
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (std::size_t i = 0; i < moments.size(); ++i) {
      if (i + 1 < moments.size() && moments[i + 1].seconds < after) continue;
      for (const std::optional<double>& value : {moments[i].objective, moments[i].bound}) {
        low = std::min(low, value.value_or(low));
        high = std::max(high, value.value_or(high));
      }
    }
    if (low > high) continue;
    const double margin = std::max(low < high ? (high - low) / 12 : 1, std::abs(high) * 1e-9);
    axis.low = low - margin;
    axis.high = high + margin;
    if (low < high) break;
  }
  return axis;
}

std::string staircase(std::span<const Moment> moments, Series series, const char* style,
                      const Axis& x, const Axis& y) {
  std::string path;
  double height = 0;
  for (const Moment& moment : moments) {
    const std::optional<double>& value = moment.*series;
    if (!value) continue;
    height = std::clamp(y(*value), kTop, kBottom);
    path += path.empty() ? fmt::format("M{:.1f} {:.1f}", x(moment.seconds), height)
                         : fmt::format("H{:.1f}V{:.1f}", x(moment.seconds), height);
  }
  if (path.empty()) return "";
  return fmt::format("<g class={0}><path d='{1}H{2}'/><circle cx={2} cy={3:.1f} r=3 /></g>\n",
                     style, path, x.to, height);
}

std::string time_marks(const Axis& x) {
  const double step = round_step(x);
  std::string marks;
  for (int i = 0; i * step <= x.high; ++i) {
    marks += fmt::format("<text x={:.1f} y={} text-anchor=middle>{}</text>\n", x(i * step),
                         kStripTop + kStripHeight + 16, duration_text(i * step));
  }
  return marks;
}

/// Draws the turns of the methods, and adds up the time of each.
class MethodStrip {
 public:
  MethodStrip(std::span<const Moment> moments, const Axis& x) {
    double start = 0;
    for (std::size_t i = 0; i < moments.size(); ++i) {
      const bool is_last = i + 1 == moments.size();
      if (!is_last && moments[i + 1].method == moments[i].method) continue;
      const double end = is_last ? x.high : moments[i + 1].seconds;
      add_turn(moments[i].method, start, end, x);
      start = end;
    }
  }

  std::string shapes() const {
    return fmt::format("<text x={} y={} text-anchor=end>method</text>\n{}", kLeft - 8,
                       kStripTop + 12, turns_);
  }

  std::string legend() const {
    std::string text;
    for (std::size_t i = 0; i < totals_.size(); ++i) {
      text += fmt::format("<span><i style='background:{}'></i>{}, {}</span>", colour(i),
                          escaped(totals_[i].first), duration_text(totals_[i].second));
    }
    return text;
  }

 private:
  using Total = std::pair<std::string, double>;

  static const char* colour(std::size_t index) { return kColours[index % kColours.size()]; }

  void add_turn(const std::string& method, double start, double end, const Axis& x) {
    const std::size_t index = std::ranges::find(totals_, method, &Total::first) - totals_.begin();
    if (index == totals_.size()) totals_.emplace_back(method, 0);
    totals_[index].second += end - start;
    turns_ += fmt::format(
        "<rect x={:.1f} y={} width={:.1f} height={} fill='{}'><title>{}, {}</title></rect>\n",
        x(start), kStripTop, std::max(0.5, x(end) - x(start)), kStripHeight, colour(index),
        escaped(method), duration_text(end - start));
  }

  std::vector<Total> totals_;
  std::string turns_;
};

}  // namespace

std::string progress_section(const Result& result, Timeline timeline,
                             std::string_view objective_label, std::string_view bound_label) {
  double end = std::max(result.seconds, 1e-6);
  if (!timeline.moments().empty()) end = std::max(end, timeline.moments().back().seconds);
  timeline.record({end, result.objective, result.bound, result.method});
  const std::span<const Moment> moments = timeline.moments();

  const Axis x{0, end, kLeft, kRight};
  const Axis y = value_axis(moments, end);
  const MethodStrip strip(moments, x);
  const std::string shapes = grid_lines(x, y) + staircase(moments, &Moment::bound, "bound", x, y) +
                             staircase(moments, &Moment::objective, "best", x, y) + strip.shapes() +
                             time_marks(x);
  const bool has_levels = result.objective && result.objective->units.size() > 1;
  return fmt::format(
      "<h2>Progress{}</h2>\n{}<p class=legend><span><i class='line best'></i>{}</span>"
      "<span><i class='line bound'></i>{}</span>{}</p>\n",
      has_levels ? " of the first level" : "",
      drawing(kStripTop + kStripHeight + 24,
              fmt::format("The {} and the {} against time", objective_label, bound_label), shapes),
      objective_label, bound_label, strip.legend());
}

}  // namespace arbopt::report
