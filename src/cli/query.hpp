#pragma once

#include "cli/command_run.hpp"

namespace arbopt::cli {

/// Runs `solve --query`, and returns the exit status.
int answer_query(CommandRun& run, bool is_under_mpi);

}  // namespace arbopt::cli
