// Each command is defined in the file of its name, or in sums.cpp, and listed in program.cpp.
#pragma once

#include <optional>

#include "arbopt/checkpoint.hpp"
#include "cli/command_line.hpp"

namespace arbopt::cli {

using Solver =
    std::function<Result(const Model&, const Options&, const std::optional<Checkpointing>&)>;

/// Without a solver, it solves in this process.
Command solve_command(Solver solver = {});
Command count_command();
Command marginals_command();
Command info_command();
Command check_command();
Command convert_command();
Command generate_command();

}  // namespace arbopt::cli
