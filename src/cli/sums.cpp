// The commands `count` and `marginals`.
#include "arbopt/sums.hpp"

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "cli/command_run.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/signals.hpp"
#include "cli/sum_output.hpp"

namespace arbopt::cli {
namespace {

constexpr const char* kCountExamples = R"(Examples:
  arbopt count net.bif --fix fever=yes             the probability of the evidence
  arbopt count grid.uai --time-limit 60 --json     the partition function, or bounds on it
  arbopt count plan.wcsp                           how many solutions there are
  arbopt count plan.wcsp --optimal                 how many of them are optimal
  arbopt count formula.cnf                         how many assignments satisfy every clause

For probabilities it adds up the products of all assignments that agree with the evidence. For costs
it counts, with every digit, the assignments that no entry or constraint forbids.

The status is exact, infeasible (the answer is 0) or bounded (stopped, or too wide: only the bounds
are proved). Ctrl-C stops the run and still gives the bounds. Logarithms are natural.
Exit status: 0 with any of the three, 2 for bad input or usage, 130 after Ctrl-C, 1 otherwise.)";

constexpr const char* kMarginalsExamples = R"(Examples:
  arbopt marginals net.bif --fix fever=yes              each distribution, given the evidence
  arbopt marginals net.uai --evidence seen.evid --json  the same, for a script
  arbopt marginals net.bif --report net.html            a page that draws them
  arbopt marginals grid.uai --time-limit 60             exact within a minute, or else estimates

The model must hold probabilities or other factors. It also gives their sum, as count does.

The status is exact, infeasible (the evidence is impossible) or bounded (stopped, or too wide: only
the bounds on the sum are proved, and any marginals are estimates). Ctrl-C stops the run and still
gives what is known. Logarithms are natural.
Exit status: 0 with any of the three, 2 for bad input or usage, 130 after Ctrl-C, 1 otherwise.)";

struct SumRun : CommandRun {
  SumQuestion question = SumQuestion::count;
  Counted counted = Counted::solutions;

  std::vector<FlagGroup> flags() {
    const std::vector<FlagGroup> all = solve_flags(request);
    FlagGroup what = some_solve_flags(
        all, "Problem", {"MODEL", "--format", "--evidence", "--no-evidence", "--fix"});
    if (question == SumQuestion::count) {
      what.flags.push_back({"--optimal", nullptr, "For costs: count only the optimal solutions",
                            [this](const std::string&) { counted = Counted::optima; }});
      what.flags.push_back(
          {"--valuation", "NAME", "For --optimal: what is best, as for solve",
           [this](const std::string& v) { request.problem.valuation = valuation_named(v); }});
    }
    FlagGroup output = some_solve_flags(all, "Output", {"--json"});
    output.flags.push_back({"--competition", nullptr, "Print as a UAI solver does",
                            [this](const std::string&) { request.competition = true; }});
    output.flags.push_back({"--report", "FILE.html", "Write a page that shows the result",
                            [this](const std::string& v) { request.report = v; }});
    return {std::move(what),
            some_solve_flags(all, "Limits", {"--time-limit", "--memory-limit", "--threads"}),
            std::move(output), some_solve_flags(all, "Method", {"--order", "--seed"}),
            some_solve_flags(all, "", {"--tune"})};
  }

  int run() {
    if (request.problem.paths.size() > 1 && !request.problem.valuation) {
      throw Error("give one model at a time");
    }
    if (request.competition && request.json) throw Error("--competition cannot go with --json");
    check_outputs();
    line.follow_sum();
    read_and_answer([this] { deliver(answer(problem->model), &problem->model); },
                    [this](const char* why) { deliver(unread<SumResult>(why), nullptr); });
    return exit_status_after_signals();
  }

  SumResult answer(const Model& model) {
    if (question == SumQuestion::marginals) return marginals(model, watched_options());
    if (request.competition && model.entries() == Entries::costs) {
      throw Error("--competition has no form for the count of a model of costs; use --json");
    }
    return count(model, watched_options(), counted);
  }

  void deliver(SumResult result, const Model* model) {
    line.wipe();
    result.seconds = request.problem.seconds_elapsed();
    const SumOutput output{question, model, result};
    print(request.competition ? output.uai_form() : request.json ? output.json() : output.text());
    write_report(model, [&] { return format_report(*model, result, timeline); });
  }
};

Command sum_command(SumQuestion question, const char* name, const char* summary,
                    const char* examples) {
  const auto state = std::make_shared<SumRun>();
  state->question = question;
  return {name, summary, examples, state->flags(), [state] { return state->run(); }};
}

}  // namespace

Command count_command() {
  return sum_command(SumQuestion::count, "count",
                     "Count the solutions, or sum the probabilities of all assignments",
                     kCountExamples);
}

Command marginals_command() {
  return sum_command(SumQuestion::marginals, "marginals",
                     "Give each variable's distribution, given the evidence", kMarginalsExamples);
}

}  // namespace arbopt::cli
