#pragma once

#include <string_view>

namespace arbopt::cli {

/// Writes to standard output at once. A full disk or a closed pipe is an Error.
void print(std::string_view text);
/// Writes "arbopt: MESSAGE" as a line of standard error.
void note(std::string_view message);

}  // namespace arbopt::cli
