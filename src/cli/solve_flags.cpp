// Every flag of `solve`. To add one, add a row here and to docs/command.md.
#include "cli/solve_flags.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cli/console.hpp"
#include "cli/values.hpp"

namespace arbopt::cli {
namespace {

using Text = const std::string&;

double parse_gap(Text text) {
  const double gap = parse_fraction(text);
  if (gap >= 1 && !text.ends_with('%')) {
    note(fmt::format("--gap {0} means {1:g}%, so almost any solution will do; did you mean {0}%?",
                     text, 100 * gap));
  }
  return gap;
}

/// As lines of help.
std::string choices(std::string text, const std::vector<std::string_view>& names) {
  constexpr std::size_t kLineLength = 64;
  std::size_t line_start = 0;
  for (const std::string_view& name : names) {
    const bool fits = text.size() - line_start + name.size() < kLineLength;
    if (!fits) line_start = text.size();
    text += fmt::format("{}{}{}", fits ? " " : "\n", name, &name == &names.back() ? "" : ",");
  }
  return text;
}

FlagGroup limit_flags(SolveRequest& r) {
  return {"Limits",
          {
              {"--time-limit", "SECONDS", "Stop after this wall time, reading included",
               [&](Text v) { r.problem.reading.time_limit = parse_number(v); }},
              {"--memory-limit", "SIZE", "Such as 500M or 4G; default: most of what is available",
               [&](Text v) { r.problem.reading.memory_limit = parse_size(v); }},
              {"--gap", "FRACTION", "Stop once the solution is proved this close; 0.01 or 1%",
               [&](Text v) { r.options.gap = parse_gap(v); }},
              {"--tolerance", "FRACTION",
               "Most relative error from rounding probabilities; default: 1e-6",
               [&](Text v) { r.options.tolerance = parse_fraction(v); }},
              {"--threads", "N", "Default: the cores that the process may use",
               [&](Text v) { r.options.threads = parse_int(v, 0, 4096); }},
          }};
}

FlagGroup ranking_flags(SolveRequest& r) {
  return {
      "Ranking (solutions in order, printed as they are found)",
      {
          {"--best", "K", "The K best solutions",
           [&](Text v) { r.ranking.best = parse_unsigned(v); }},
          {"--within", "DELTA", "All solutions at most this far from the optimum",
           [&](Text v) { r.ranking.within = parse_number(v); }},
          {"--project", "V,V,...", "Only solutions that differ on these variables",
           [&](Text v) { r.project = v; }},
          {"--diverse", "K", "K solutions, each the best that is far from all earlier ones",
           [&](Text v) { r.diverse = parse_unsigned(v); }},
          {"--distance", "D", "For --diverse: in how many variables they must differ",
           [&](Text v) { r.ranking.distance = parse_int(v, 1); }},
          {"--pareto", nullptr,
           "With two models: a solution for each pair of objectives that no\nother beats in both",
           [&](Text) { r.problem.pareto = true; }},
      }};
}

FlagGroup query_flags(SolveRequest& r) {
  return {"Marginal MAP (for probabilities)",
          {{"--query", "V,V,...", "The likeliest values of these variables, all others summed out",
            [&](Text v) { r.query = v; }}}};
}

FlagGroup checkpoint_flags(SolveRequest& r) {
  const auto file = [&r]() -> Checkpointing& {
    return r.checkpointing ? *r.checkpointing : r.checkpointing.emplace();
  };
  return {"Long proofs (for auto and hbfs)",
          {
              {"--checkpoint", "FILE", "Keep the state of the proof there",
               [=](Text v) { file().path = v; }},
              {"--checkpoint-every", "SECONDS", "Default: 60",
               [=](Text v) { file().every_seconds = parse_number(v); }},
              {"--resume", nullptr, "Go on from the checkpoint, if there is one",
               [=](Text) { file().resume = true; }},
          }};
}

FlagGroup output_flags(SolveRequest& r) {
  return {
      "Output",
      {
          {"--json", nullptr, "Print the result as one JSON object", [&](Text) { r.json = true; }},
          {"--competition", nullptr,
           "Print and exit as a MaxSAT, pseudo-Boolean or UAI solver does",
           [&](Text) { r.competition = true; }},
          {"-o,--output", "FILE", "Write the solution there, as a line of value indices",
           [&](Text v) { r.output = v; }},
          {"--explain", nullptr, "Say what the solution pays for, or which functions conflict",
           [&](Text) { r.explain = true; }},
          {"--report", "FILE.html",
           "Write a page that shows the result, its progress and its costs",
           [&](Text v) { r.report = v; }},
      }};
}

FlagGroup method_flags(SolveRequest& r) {
  return {"Method (arbopt chooses, unless told)",
          {
              {"--method", "NAME", choices("One of", method_names()),
               [&](Text v) { r.options.method = method_named(v); }},
              {"--bound", "NAME", choices("For a search:", bound_names()),
               [&](Text v) { r.options.bound = bound_named(v); }},
              {"--i-bound", "N",
               "Most variables in a mini-bucket or mini-cluster; default: fitted\nto the memory",
               [&](Text v) { r.options.i_bound = parse_int(v, 1); }},
              {"--order", "FILE", "Follow this elimination order or tree decomposition; see info",
               [&](Text v) { r.order = v; }},
              {"--branching", "NAME", "For or-decomp: tree, dynamic or guided (default)",
               [&](Text v) { r.options.branching = branching_named(v); }},
              {"--coarse", "PERCENT", "For set-btd: the share of variables left unsplit",
               [&](Text v) { r.options.coarse = parse_number(v); }},
              {"--partition", "FILE", "For set-btd: lines such as 'mode good | open shorted'",
               [&](Text v) { r.partition = v; }},
              {"--precompute", nullptr, "For best-first: compute all bounds first, not on demand",
               [&](Text) { r.options.precompute = true; }},
              {"--start", "FILE", "Begin from this assignment, in any form that check takes",
               [&](Text v) { r.start = v; }},
              {"--no-simplify", nullptr, "Give the method the problem as it is written",
               [&](Text) { r.options.simplify = false; }},
              {"--seed", "N", "One thread and one seed repeat exactly; default: 0",
               [&](Text v) { r.options.seed = parse_unsigned(v); }},
          }};
}

/// The help leaves out a group that has no title.
FlagGroup hidden_flags(SolveRequest& r) {
  return {"",
          {{"--tune", "NAME=VALUE", "Set a value of src/run/tuning_table.ipp",
            [&](Text v) { r.options.tune.push_back(v); }, true}}};
}

}  // namespace

Options options_for(const Problem& problem, const SolveRequest& request) {
  Options options = request.options;
  options.valuation = request.problem.valuation;
  options.observations = problem.observations;
  if (request.order) {
    Structure structure =
        read_structure(*request.order, problem.model, request.problem.remaining());
    options.order = std::move(structure.order);
    options.decomposition = std::move(structure.decomposition);
  }
  if (request.partition) {
    options.partitions =
        read_partitions(*request.partition, problem.model, request.problem.remaining());
  }
  if (request.start) {
    options.start = read_solution(*request.start, problem.model, request.problem.remaining());
  }
  const ReadOptions limits = request.problem.remaining();
  options.time_limit = limits.time_limit;
  options.memory_limit = limits.memory_limit;
  options.interrupt = limits.interrupt;
  return options;
}

FlagGroup some_solve_flags(const std::vector<FlagGroup>& all, const char* title,
                           std::initializer_list<std::string_view> names) {
  FlagGroup chosen{title, {}};
  for (const FlagGroup& group : all) {
    for (const Flag& flag : group.flags) {
      if (std::ranges::count(names, flag.name) > 0) chosen.flags.push_back(flag);
    }
  }
  return chosen;
}

std::vector<FlagGroup> solve_flags(SolveRequest& request) {
  return {problem_flags(request.problem), limit_flags(request),  ranking_flags(request),
          query_flags(request),           output_flags(request), method_flags(request),
          checkpoint_flags(request),      hidden_flags(request)};
}

}  // namespace arbopt::cli
