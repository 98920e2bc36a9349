#include "cli/console.hpp"

#include <cerrno>
#include <cstdio>
#include <string>
#include <system_error>

#include "arbopt/io.hpp"

namespace arbopt::cli {

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Error("cannot write to standard output: " + std::generic_category().message(errno));
  }
}

void print_or_write(const std::string& path, std::string_view text) {
  path == "-" ? print(text) : write_file(path, text);
}

void note(std::string_view message) {
  std::fprintf(stderr, "arbopt: %.*s\n", static_cast<int>(message.size()), message.data());
}

}  // namespace arbopt::cli
