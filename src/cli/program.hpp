#pragma once

#include "cli/command_line.hpp"

namespace arbopt::cli {

/// Runs the command that the arguments name, reports any failure, and returns the exit status.
int run_program(int argc, char** argv, const Command& solve);

}  // namespace arbopt::cli
