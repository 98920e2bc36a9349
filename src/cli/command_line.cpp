#include "cli/command_line.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <string_view>

#include "arbopt/error.hpp"
#include "cli/console.hpp"

namespace arbopt::cli {
namespace {

void declare(CLI::App& app, const Flag& flag, const char* group) {
  const auto set = [&flag](const std::string& value) {
    try {
      // The library takes the next word as a value, whatever it is.
      if (flag.name[0] == '-' && (value.starts_with("--") || value == "-o" || value == "-h")) {
        throw Error(std::string("expected ") + flag.value + ", found the flag '" + value + "'");
      }
      flag.set(value);
    } catch (const Error& error) {
      const std::string names = flag.name;
      throw Error(names.substr(names.rfind(',') + 1) + ": " + error.what());
    }
  };
  if (flag.value == nullptr) {
    app.add_flag_callback(
           flag.name, [set] { set(""); }, flag.help)
        ->group(group);
    return;
  }
  const CLI::callback_t set_each = [set](const CLI::results_t& values) {
    for (const std::string& value : values) set(value);
    return true;
  };
  const bool operand = flag.name[0] != '-';
  CLI::Option* option = app.add_option(flag.name, set_each, flag.help);
  option->type_name(flag.value)->group(group)->required(operand);
  option->multi_option_policy(flag.repeats ? CLI::MultiOptionPolicy::TakeAll
                                           : CLI::MultiOptionPolicy::TakeLast);
  if (operand && flag.repeats) option->expected(1, -1)->allow_extra_args();
}

}  // namespace

int run_command_line(int argc, char** argv, const char* summary, const char* examples,
                     const std::vector<Command>& commands) {
  CLI::App app(summary, "arbopt");
  app.set_version_flag("--version", "arbopt " ARBOPT_VERSION);
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(26);
  app.get_formatter()->label("REQUIRED", "");
  for (const Command& command : commands) {
    CLI::App* sub = app.add_subcommand(command.name, command.summary)->group("Commands");
    // Declaring flags takes as long as a small problem does.
    if (std::find(argv + 1, argv + argc, std::string_view(command.name)) == argv + argc) continue;
    for (const FlagGroup& group : command.groups) {
      for (const Flag& flag : group.flags) declare(*sub, flag, group.title);
    }
  }
  const auto help_command = [&] {
    const std::vector<CLI::App*> chosen = app.get_subcommands();
    return "'arbopt " + (chosen.empty() ? "" : chosen[0]->get_name() + " ") + "--help'";
  };
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    // As a footer, the examples would lose their columns: CLI11 2.5 and later reflow it.
    for (const Command& command : commands) {
      if (app.got_subcommand(command.name)) examples = command.examples;
    }
    std::string help = app.help();
    help.resize(help.find_last_not_of('\n') + 1);
    print(help + "\n\n" + examples + "\n");
    return 0;
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text, text);
    print(text.str());
    return 0;
  } catch (const CLI::ParseError& error) {
    throw Error(error.what() + ("; see " + help_command()));
  }
  for (const Command& command : commands) {
    if (app.got_subcommand(command.name)) return command.run();
  }
  throw Error("name a command, as in 'arbopt solve MODEL'; see " + help_command());
}

}  // namespace arbopt::cli
