#include "cli/program.hpp"

#include <exception>
#include <new>
#include <string>

#include "arbopt/error.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/signals.hpp"

namespace arbopt::cli {
namespace {

constexpr int kOwnFailure = 1;
constexpr int kBadInput = 2;

constexpr const char* kSummary =
    "arbopt finds the best assignment of discrete variables under local costs or probabilities,\n"
    "and proves it best.";
constexpr const char* kExamples =
    "Begin with 'arbopt solve MODEL'. 'arbopt COMMAND --help' explains a command, with examples.";

}  // namespace

int run_program(int argc, char** argv, const Command& solve) {
  ignore_write_signals();
  try {
    const std::vector<Command> commands = {
        solve,           count_command(),   marginals_command(), info_command(),
        check_command(), convert_command(), generate_command(),
    };
    return run_command_line(argc, argv, kSummary, kExamples, commands);
  } catch (const Error& error) {
    note(error.what());
    return kBadInput;
  } catch (const std::bad_alloc&) {
    note("out of memory");
  } catch (const std::exception& error) {
    note(std::string("internal error: ") + error.what());
  }
  return kOwnFailure;
}

}  // namespace arbopt::cli
