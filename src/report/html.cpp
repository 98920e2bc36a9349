#include "report/html.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace arbopt::report {

std::string escaped(std::string_view text) {
  constexpr std::size_t kLongest = 400;
  std::string safe;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    const bool continues_character = (byte & 0xc0) == 0x80;
    if (i >= kLongest && !continues_character) return safe + "&hellip;";
    if (std::string_view("<>&\"'").find(text[i]) != std::string_view::npos) {
      safe += fmt::format("&#{};", int{byte});
    } else {
      safe += byte < ' ' || byte == 0x7f ? '?' : text[i];
    }
  }
  return safe;
}

std::string fact(std::string_view label, std::string_view value) {
  return fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", escaped(label), escaped(value));
}

std::string folded(std::string_view label, std::string_view content) {
  return fmt::format("<details><summary>{}</summary>\n{}</details>\n", label, content);
}

std::string remainder(std::size_t count, std::size_t shown) {
  return count > shown ? fmt::format("<p class=note>and {} more</p>\n", count - shown) : "";
}

std::string duration_text(double seconds) {
  if (seconds >= 100) return fmt::format("{:.0f} s", seconds);
  if (seconds >= 0.9995 || seconds == 0) return fmt::format("{:.3g} s", seconds);
  return fmt::format("{:.3g} ms", seconds * 1e3);
}

std::string drawing(double height, std::string_view label, std::string_view content) {
  return fmt::format("<svg viewBox='0 0 {} {:.0f}' role=img aria-label='{}'>\n{}</svg>\n",
                     kDrawingWidth, height, label, content);
}

double round_step(const Axis& axis) {
  const double rough = (axis.high - axis.low) / 6;
  const double power = std::pow(10.0, std::floor(std::log10(rough)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= rough) return factor * power;
  }
  return 10 * power;
}

std::string grid_lines(const Axis& x, const Axis& y, double least_step) {
  const double step = std::max(round_step(y), least_step);
  const double first = std::ceil(y.low / step);
  std::string lines;
  for (int i = 0; i <= 6 && (first + i) * step <= y.high; ++i) {
    const double value = (first + i) * step;
    lines += fmt::format(
        "<path class=grid d='M{0} {1:.1f}H{2}'/><text x={3} y={4:.1f} text-anchor=end>{5:.11g}"
        "</text>\n",
        x.from, y(value), x.to, x.from - 8, y(value) + 4, value);
  }
  return lines;
}

}  // namespace arbopt::report
