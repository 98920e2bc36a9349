#include <memory>

#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/problem.hpp"

namespace arbopt::cli {
namespace {

constexpr const char* kConvertExamples = R"(Examples:
  arbopt convert clauses.wcnf clauses.wcsp
  arbopt convert network.erg network.uai.xz
  arbopt convert plan.wcsp - --to cfn

Costs can be written as cfn and, if they are whole, not negative and minimised, as wcsp.
Probabilities can be written as uai and lg. Only cfn keeps names.)";

struct ConvertRequest {
  std::string in;
  std::string out;
  ReadOptions reading{.on_warning = note};
  std::optional<Format> to;
};

Format output_format(const ConvertRequest& request) {
  if (request.to) return *request.to;
  try {
    return format_of_path(request.out);
  } catch (const Error&) {
    throw Error(request.out + ": the name does not tell the format; give it with --to");
  }
}

int convert(const ConvertRequest& request) {
  const Format format = output_format(request);
  if (request.out != "-") check_writable(request.out);
  const Model model = read_model(request.in, request.reading);
  print_or_write(request.out, format_model(model, format));
  if (format != Format::cfn && has_names(model)) note("names are left out; only cfn keeps them");
  return 0;
}

}  // namespace

Command convert_command() {
  using Text = const std::string&;
  const auto r = std::make_shared<ConvertRequest>();
  const FlagGroup flags = {
      "Formats",
      {
          {"IN", "", "The model to read, or - for standard input", [r](Text v) { r->in = v; }},
          {"OUT", "", "The file to write, or - for standard output; .gz, .bz2, .xz, .zst compress",
           [r](Text v) { r->out = v; }},
          {"--format", "NAME", "The format of IN; default: by extension",
           [r](Text v) { r->reading.format = format_named(v); }},
          {"--to", "NAME", "The format of OUT: wcsp, cfn, uai or lg; default: by extension",
           [r](Text v) { r->to = format_named(v); }},
      }};
  return {"convert", "Write a model in another format", kConvertExamples, {flags}, [r] {
            return convert(*r);
          }};
}

}  // namespace arbopt::cli
