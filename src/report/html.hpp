// The pieces that the report is made of. All text from a model goes through `escaped`.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace arbopt::report {

/// Safe between tags and in a quoted attribute. Very long text is cut short.
std::string escaped(std::string_view text);

/// A label over a value, which is plain text.
std::string fact(std::string_view label, std::string_view value);

/// Content that shows after a click on the label.
std::string folded(std::string_view label, std::string_view content);

/// "and 12 more", or nothing if all `count` are shown.
std::string remainder(std::size_t count, std::size_t shown);

/// Three significant digits, in a unit that suits: "12.5 ms".
std::string duration_text(double seconds);

/// The width of every drawing, in its own units.
inline constexpr double kDrawingWidth = 900;

std::string drawing(double height, std::string_view label, std::string_view content);

/// Maps numbers to a coordinate of a drawing.
struct Axis {
  double low = 0;
  double high = 1;
  double from = 0;
  double to = 1;

  double operator()(double value) const {
    return from + (value - low) / (high - low) * (to - from);
  }
};

/// Grid lines and numbers at round values of a vertical axis, at least `least_step` apart.
std::string grid_lines(const Axis& x, const Axis& y, double least_step = 0);

/// 1, 2 or 5 times a power of ten, such that about five steps span the axis.
double round_step(const Axis& axis);

}  // namespace arbopt::report
