#pragma once

#include "arbopt/options.hpp"

namespace arbopt::cli {

/// One line on standard error that is redrawn in place, from the first second of a run on, and
/// wiped at the end.
class ProgressLine {
 public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { wipe(); }

  /// Whether standard error is a terminal that can redraw a line.
  static bool is_possible();
  void show(double seconds, const Progress& progress);
  /// From now on, the objective and the bound are the logarithms of bounds on a sum.
  void follow_sum() { is_of_sum_ = true; }
  /// Clears the line for other output, until it is next shown.
  void wipe();

 private:
  double next_second_ = 1;
  bool visible_ = false;
  bool is_of_sum_ = false;
};

}  // namespace arbopt::cli
