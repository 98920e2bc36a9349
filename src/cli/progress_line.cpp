#include "cli/progress_line.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "cli/result_output.hpp"

namespace arbopt::cli {
namespace {

std::string brief(const std::optional<Objective>& objective) {
  if (!objective) return "-";
  return objective->units.empty() ? fmt::format("{:.8g}", objective->value)
                                  : objective->to_string();
}

std::string search_standing(const Progress& progress) {
  const std::string gap = gap_as_text(progress.objective, progress.bound);
  return fmt::format("best {}  bound {}  gap {}", brief(progress.objective), brief(progress.bound),
                     gap.empty() ? "-" : gap);
}

std::string sum_standing(const Progress& progress) {
  return fmt::format("log at least {}  at most {}", brief(progress.objective),
                     brief(progress.bound));
}

std::size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

void redraw(const std::string& line) { std::fprintf(stderr, "\r%s\x1b[K", line.c_str()); }

}  // namespace

void ProgressLine::wipe() {
  if (visible_) redraw("");
  visible_ = false;
}

bool ProgressLine::is_possible() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

void ProgressLine::show(double seconds, const Progress& progress) {
  constexpr double kSecondsBetweenDrawings = 0.09;
  if (seconds < next_second_) return;
  next_second_ = seconds + kSecondsBetweenDrawings;
  visible_ = true;
  const std::string line =
      fmt::format("{:.1f} s  {}  {}", seconds,
                  is_of_sum_ ? sum_standing(progress) : search_standing(progress), progress.method);
  redraw(line.substr(0, terminal_columns() - 1));
}

}  // namespace arbopt::cli
