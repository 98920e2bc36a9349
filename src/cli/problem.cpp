#include "cli/problem.hpp"

#include <unistd.h>

#include <algorithm>
#include <ranges>

#include "arbopt/options.hpp"
#include "cli/console.hpp"

namespace arbopt::cli {
namespace {

Model read_levels(const ProblemRequest& request) {
  if (request.valuation != Valuation::lexicographic) {
    if (request.paths.size() > 1) {
      throw Error(
          "several models need --valuation lexicographic, or solve --pareto; otherwise give one at "
          "a time");
    }
    return read_model(request.paths[0], request.remaining());
  }
  std::vector<Model> levels;
  levels.reserve(request.paths.size());
  for (const std::string& path : request.paths) {
    levels.push_back(read_model(path, request.remaining()));
  }
  return merge_levels(levels);
}

Problem read_objectives(const ProblemRequest& request) {
  if (request.paths.size() != 2) throw Error("--pareto needs two models, one for each objective");
  std::vector<Model> objectives = {read_model(request.paths[0], request.remaining()),
                                   read_model(request.paths[1], request.remaining())};
  try {
    return {merge_levels(objectives), {}, objectives};
  } catch (const Error& error) {
    throw Error(std::string("--pareto joins its models as levels, and ") + error.what());
  }
}

/// By the custom of the UAI competitions, net.uai.evid belongs to net.uai and to net.uai.gz.
std::optional<std::string> evidence_beside(const std::string& path) {
  std::string plain = path;
  for (const std::string_view suffix : {".gz", ".bz2", ".xz", ".zst"}) {
    if (path.ends_with(suffix)) plain.resize(path.size() - suffix.size());
  }
  for (const std::string& name : {plain + ".evid", plain + ".evid" + path.substr(plain.size())}) {
    if (access(name.c_str(), F_OK) == 0) return name;
  }
  return {};
}

std::vector<std::string> evidence_files(const ProblemRequest& request, const Model& model) {
  if (request.evidence.empty() && request.find_evidence && model.entries() != Entries::costs) {
    if (const std::optional<std::string> found = evidence_beside(request.paths[0])) {
      note("using the evidence in " + *found + "; --no-evidence leaves it out");
      return {*found};
    }
  }
  return request.evidence;
}

Observation parse_fix(const Model& model, const std::string& fix) {
  try {
    const std::size_t split = fix.find('=');
    if (split == std::string::npos) throw Error("expected VAR=VALUE");
    const int variable = find_variable(model, fix.substr(0, split));
    const std::string word = fix.substr(split + 1);
    const int value = find_value(model, variable, word);
    const std::string label = value_name(model, variable, value);
    const bool has_labels = !model.variables()[variable].labels.empty();
    if (has_labels && label != word &&
        label.find_first_not_of("-.0123456789") == std::string::npos) {
      note("--fix " + fix + ": no value is called so, and that is read as the index of " + label);
    }
    return {variable, value};
  } catch (const Error& error) {
    throw Error("--fix " + fix + ": " + error.what());
  }
}

}  // namespace

double ProblemRequest::seconds_elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

ReadOptions ProblemRequest::remaining() const {
  ReadOptions options = reading;
  options.on_warning = note;
  if (options.time_limit) {
    options.time_limit = std::max(*options.time_limit - seconds_elapsed(), 1e-9);
  }
  return options;
}

FlagGroup problem_flags(ProblemRequest& r) {
  using Text = const std::string&;
  return {
      "Problem",
      {
          {"MODEL", "", "A model file, compressed or not, or - for standard input",
           [&](Text v) { r.paths.push_back(v); }, true},
          {"--format", "NAME",
           "wcsp, cfn, uai, lg, erg, bif, net, cnf, wcnf, qpbo, qubo, opb, wbo\n"
           "or lp; default: by extension",
           [&](Text v) { r.reading.format = format_named(v); }},
          {"--valuation", "NAME",
           "weighted (default for costs), probabilistic (default for\n"
           "probabilities), possibilistic, fuzzy, classical, or lexicographic\n"
           "with a MODEL for each level, the most important first",
           [&](Text v) { r.valuation = valuation_named(v); }},
          {"--evidence", "FILE",
           "Observed values, by indices or as VAR=VALUE; default for\nprobabilities: MODEL.evid, "
           "if any",
           [&](Text v) { r.evidence.push_back(v); }, true},
          {"--no-evidence", nullptr, "Do not look for MODEL.evid",
           [&](Text) { r.find_evidence = false; }},
          {"--fix", "VAR=VALUE", "Give a variable its value, by names or indices; may be repeated",
           [&](Text v) { r.fixes.push_back(v); }, true},
      }};
}

Problem read_problem(const ProblemRequest& request) {
  Problem problem = request.pareto ? read_objectives(request) : Problem{read_levels(request)};
  for (const std::string& path : evidence_files(request, problem.model)) {
    for (const Observation seen : read_evidence(path, problem.model, request.remaining())) {
      problem.observations.push_back(seen);
    }
  }
  for (const std::string& fix : request.fixes) {
    problem.observations.push_back(parse_fix(problem.model, fix));
  }
  return problem;
}

std::vector<int> parse_variables(const char* flag, const std::string& list, const Model& model) {
  std::vector<int> variables;
  try {
    for (const auto name : std::views::split(list, ',')) {
      variables.push_back(find_variable(model, {name.begin(), name.end()}));
    }
    if (variables.empty()) throw Error("expected names or indices of variables");
  } catch (const Error& error) {
    throw Error(std::string(flag) + ": " + error.what());
  }
  return variables;
}

bool has_names(const Model& model) {
  return std::any_of(model.variables().begin(), model.variables().end(),
                     [](const Variable& v) { return !v.name.empty() || !v.labels.empty(); });
}

std::string variable_name(const Model& model, int variable) {
  const std::string& name = model.variables()[variable].name;
  return name.empty() ? std::to_string(variable) : name;
}

std::string value_name(const Model& model, int variable, int value) {
  const std::vector<std::string>& labels = model.variables()[variable].labels;
  return labels.empty() ? std::to_string(value) : labels[value];
}

}  // namespace arbopt::cli
