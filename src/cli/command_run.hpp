// What `solve`, `count` and `marginals` do alike: they catch signals, guard the memory, read the
// problem, show the progress and write the report.
#pragma once

#include <exception>
#include <functional>
#include <optional>
#include <string>

#include "arbopt/report.hpp"
#include "cli/progress_line.hpp"
#include "cli/solve_flags.hpp"

namespace arbopt::cli {

struct CommandRun {
  SolveRequest request;
  // Kept here, so that the process ends without freeing them.
  std::optional<Problem> problem;
  std::exception_ptr stopped_reading;

  ProgressLine line;
  Timeline timeline;

  /// Refuses files to write that would be lost, or would overwrite an input.
  void check_outputs() const;
  /// Reads `problem` and calls `answer`. If a limit or a signal ends the reading of any file, it
  /// calls `give_up` with the cause.
  void read_and_answer(const std::function<void()>& answer,
                       const std::function<void(const char*)>& give_up);
  /// The library's options, with the progress going to the timeline, and to the line or to `show`.
  Options watched_options(const std::function<void(const Progress&)>& show = {});
  /// Writes the page, if one was asked for. `model` is null if the run stopped before it was read.
  void write_report(const Model* model, const std::function<std::string()>& page) const;
};

/// The result of a run that stopped while reading.
template <class AnyResult>
AnyResult unread(const char* why, Method method = Method::automatic) {
  AnyResult result;
  result.method = name_of(method);
  result.reason = why;
  result.stats["nodes"] = 0;
  return result;
}

}  // namespace arbopt::cli
