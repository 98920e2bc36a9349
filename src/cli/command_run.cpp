#include "cli/command_run.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include "cli/console.hpp"
#include "cli/memory_guard.hpp"
#include "cli/signals.hpp"

namespace arbopt::cli {
namespace {

bool is_same_file(const std::string& one, const std::string& other) {
  struct stat a {};
  struct stat b {};
  return stat(one.c_str(), &a) == 0 && stat(other.c_str(), &b) == 0 && S_ISREG(a.st_mode) &&
         a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

void check_output(const std::string& flag, const std::string& output,
                  const ProblemRequest& problem) {
  if (output == "-") throw Error(flag + " needs a file; the result is printed anyway");
  for (const auto* inputs : {&problem.paths, &problem.evidence}) {
    for (const std::string& input : *inputs) {
      if (is_same_file(input, output))
        throw Error(fmt::format("{} would overwrite the input {}", flag, input));
    }
  }
  check_writable(output);
}

}  // namespace

void CommandRun::check_outputs() const {
  const auto& output = request.output;
  const auto& report = request.report;
  if (output) check_output("--output", *output, request.problem);
  if (report) check_output("--report", *report, request.problem);
  if (output && report && (*output == *report || is_same_file(*output, *report))) {
    throw Error("--output and --report name the same file");
  }
}

void CommandRun::read_and_answer(const std::function<void()>& answer,
                                 const std::function<void(const char*)>& give_up) {
  request.problem.reading.interrupt = catch_stop_signals();
  const MemoryGuard guard(request.problem.reading.memory_limit);
  try {
    problem = read_problem(request.problem);
    answer();
  } catch (const ReadStopped& stop) {
    stopped_reading = std::current_exception();
    give_up(stop.what());
  } catch (...) {
    line.wipe();
    throw;
  }
  if (guard.has_tripped()) note("the process reached the memory limit, which stops a run");
}

Options CommandRun::watched_options(const std::function<void(const Progress&)>& show) {
  Options options = options_for(*problem, request);
  const bool shows_line = ProgressLine::is_possible() && !show;
  if (!shows_line && !request.report && !show) return options;
  timeline.record({.method = "reading"});
  timeline.record(
      {.seconds = request.problem.seconds_elapsed(), .method = name_of(options.method)});
  options.on_progress = [this, shows_line, show](Progress progress) {
    progress.seconds = request.problem.seconds_elapsed();
    timeline.record(progress);
    if (shows_line) line.show(progress.seconds, progress);
    if (show) show(progress);
  };
  return options;
}

void CommandRun::write_report(const Model* model, const std::function<std::string()>& page) const {
  if (!request.report) return;
  if (model == nullptr) return note("there is no model to report on in " + *request.report);
  write_file(*request.report, page());
}

}  // namespace arbopt::cli
