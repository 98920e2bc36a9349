// Each command is defined in the file of its name, and listed in main.cpp.
#pragma once

#include "cli/command_line.hpp"

namespace arbopt::cli {

Command solve_command();
Command info_command();
Command check_command();
Command convert_command();
Command generate_command();

}  // namespace arbopt::cli
