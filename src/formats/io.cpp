// The table of formats, and the public functions that choose from it.
#include "arbopt/io.hpp"

#include <fmt/core.h>

#include "formats/codecs.hpp"
#include "formats/readers.hpp"
#include "formats/writers.hpp"

namespace arbopt {
namespace {

using namespace formats;

struct FormatRow {
  Format format;
  std::string_view name;  // also the extension
  Model (*read)(Tokenizer&);
  std::string (*write)(const Model&);
};

// clang-format off
constexpr FormatRow kFormats[] = {
    {Format::wcsp, "wcsp", read_wcsp,    write_wcsp},
    {Format::cfn,  "cfn",  read_cfn,     write_cfn},
    {Format::uai,  "uai",  read_uai,     write_uai},
    {Format::lg,   "lg",   read_lg,      write_lg},
    {Format::erg,  "erg",  read_ergo,    nullptr},
    {Format::cnf,  "cnf",  read_clauses, nullptr},
    {Format::wcnf, "wcnf", read_clauses, nullptr},
    {Format::qpbo, "qpbo", read_qpbo,    nullptr},
    {Format::opb,  "opb",  read_pseudo_boolean, nullptr},
    {Format::wbo,  "wbo",  read_pseudo_boolean, nullptr},
};
// clang-format on

const FormatRow& row_of(Format format) {
  for (const FormatRow& row : kFormats) {
    if (row.format == format) return row;
  }
  throw Error("unknown format");
}

std::optional<Format> find_format(std::string_view name) {
  for (const FormatRow& row : kFormats) {
    if (row.name == lower_case(name)) return row.format;
  }
  return {};
}

std::string format_names() {
  std::string names;
  for (const FormatRow& row : kFormats) names.append(names.empty() ? "" : ", ").append(row.name);
  return names;
}

}  // namespace

std::string_view name_of(Format format) { return row_of(format).name; }

Format format_named(std::string_view name) {
  if (const std::optional<Format> format = find_format(name)) return *format;
  throw Error(
      fmt::format("unknown format {}; the formats are {}", in_quotes(name), format_names()));
}

Format format_of_path(std::string_view path) {
  std::string_view name = path;
  if (const Compression* compression = compression_of_path(path)) {
    name.remove_suffix(compression->suffix.size());
  }
  if (const std::size_t dot = name.rfind('.'); dot != std::string_view::npos) {
    if (const std::optional<Format> format = find_format(name.substr(dot + 1))) return *format;
  }
  throw Error(fmt::format("{}: the name does not tell the format; give it with --format: {}", path,
                          format_names()));
}

Model read_model(const std::string& path, const ReadOptions& options) {
  const FormatRow& row = row_of(options.format ? *options.format : format_of_path(path));
  Model model;
  tokenize_file(path, options, [&](Tokenizer& in) { model = row.read(in); });
  return model;
}

Model parse_model(std::string_view bytes, const ReadOptions& options) {
  if (!options.format) throw Error("a model in memory needs its format: " + format_names());
  const FormatRow& row = row_of(*options.format);
  Model model;
  tokenize_bytes(bytes, options, [&](Tokenizer& in) { model = row.read(in); });
  return model;
}

std::vector<Partition> read_partitions(const std::string& path, const Model& model,
                                       const ReadOptions& options) {
  std::vector<Partition> partitions;
  formats::tokenize_file(path, options, [&](formats::Tokenizer& in) {
    partitions = formats::read_partition_lines(in, model);
  });
  return partitions;
}

std::vector<Observation> read_evidence(const std::string& path, const Model& model,
                                       const ReadOptions& options) {
  std::vector<Observation> observations;
  tokenize_file(path, options, [&](Tokenizer& in) { observations = read_observations(in, model); });
  return observations;
}

Assignment read_solution(const std::string& path, const Model& model, const ReadOptions& options) {
  Assignment assignment;
  tokenize_file(path, options, [&](Tokenizer& in) { assignment = read_assignment(in, model); });
  return assignment;
}

std::string format_model(const Model& model, Format format) {
  const FormatRow& row = row_of(format);
  if (row.write != nullptr) return row.write(model);
  throw Error(fmt::format("{} can only be read; write wcsp, cfn, uai or lg", row.name));
}

std::string format_solution(const Assignment& assignment) {
  std::string text;
  for (const int value : assignment) text.append(text.empty() ? "" : " ") += std::to_string(value);
  return text + '\n';
}

}  // namespace arbopt
