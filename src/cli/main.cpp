#include <cstdlib>

#include "cli/commands.hpp"
#include "cli/program.hpp"

int main(int argc, char** argv) {
  const arbopt::cli::Command solve = arbopt::cli::solve_command();
  // Unlike a return, exit does not spend time on taking a large model apart.
  std::exit(arbopt::cli::run_program(argc, argv, solve));
}
