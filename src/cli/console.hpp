#pragma once

#include <string>
#include <string_view>

namespace arbopt::cli {

/// Writes to standard output at once. A full disk or a closed pipe is an Error.
void print(std::string_view text);
/// Replaces the file or, for the path "-", prints.
void print_or_write(const std::string& path, std::string_view text);
/// Writes "arbopt: MESSAGE" as a line of standard error.
void note(std::string_view message);

}  // namespace arbopt::cli
