#include "arbopt/solve.hpp"

#include <fmt/format.h>

#include <exception>
#include <memory>

#include "arbopt/report.hpp"
#include "cli/command_run.hpp"
#include "cli/commands.hpp"
#include "cli/competition.hpp"
#include "cli/console.hpp"
#include "cli/explanation.hpp"
#include "cli/query.hpp"
#include "cli/ranking_output.hpp"
#include "cli/result_output.hpp"
#include "cli/signals.hpp"
#include "cli/solve_flags.hpp"

namespace arbopt::cli {
namespace {

constexpr const char* kSolveExamples = R"(Examples:
  arbopt solve plan.wcsp                            find the optimum and prove it
  arbopt solve plan.wcsp --time-limit 60 -o best    the best within a minute, saved
  arbopt solve net.uai --evidence seen.evid --json  the likeliest explanation, for a script
  arbopt solve net.bif --query flu,cold             the likeliest values of these two
  arbopt solve plan.wcsp --best 10                  the ten best, in order
  arbopt solve plan.wcsp --diverse 5 --distance 4   five good ones that really differ
  arbopt solve cost.wcsp risk.wcsp --pareto         every best trade-off of two objectives
  arbopt solve plan.cfn --explain --report run.html what it pays for, or what conflicts
  arbopt solve --competition clauses.wcnf           in place of a MaxSAT solver
  xzcat plan.xz | arbopt solve - --format wcsp

--query adds up the probabilities of all assignments that agree on its variables. --project ranks
whole assignments, so that each choice of its variables counts only by its best one.

The status is optimal, feasible (stopped with a solution), infeasible (proved) or unknown. Ctrl-C
stops the search and still gives the best solution and bound.
Exit status: 0 with any of the four, 2 for bad input or usage, 130 after Ctrl-C, 1 otherwise.)";

void check_long_proof(const SolveRequest& request) {
  if (request.asks_for_ranking())
    throw Error("checkpoints and MPI apply to one optimum, not to a ranking");
  if (!request.checkpointing) return;
  const std::string& path = request.checkpointing->path;
  if (path.empty()) throw Error("--resume and --checkpoint-every need --checkpoint FILE");
  if (path == request.output) throw Error("--checkpoint and --output name the same file");
}

void check_alternatives(const SolveRequest& request) {
  if (request.diverse.has_value() != request.ranking.distance.has_value())
    throw Error("--diverse K and --distance D go together");
  if (request.diverse && request.ranking.best)
    throw Error("--diverse says how many solutions to list; leave --best out");
  if (request.problem.pareto && request.explain)
    throw Error("--explain does not apply to --pareto; give a point to check with either model");
}

std::optional<CompetitionOutput> competition_for(const SolveRequest& request) {
  if (!request.competition) return {};
  if (request.json || request.explain || request.asks_for_ranking()) {
    throw Error(
        "--competition prints one solution in its own form, so it cannot go with --json, "
        "--explain or a ranking");
  }
  const ProblemRequest& problem = request.problem;
  const Valuation valuation = problem.valuation.value_or(Valuation::weighted);
  if (valuation != Valuation::weighted && valuation != Valuation::probabilistic) {
    throw Error("--competition applies to the weighted and the probabilistic valuation");
  }
  if (problem.reading.format) return CompetitionOutput(*problem.reading.format);
  try {
    format_of_path(problem.paths[0]);
  } catch (const Error&) {
    return {};  // the reader has better advice
  }
  return CompetitionOutput(format_of_path(problem.paths[0]));
}

RankOptions ranking_for(const Problem& problem, const SolveRequest& request) {
  const Model& model = problem.model;
  RankOptions ranking = request.ranking;
  if (request.diverse) ranking.best = request.diverse;
  if (request.problem.pareto) ranking.pareto = problem.objectives[1];
  if (request.project) ranking.project = parse_variables("--project", *request.project, model);
  return ranking;
}

/// If either the file or standard output fails, the other must still get the solution. So this
/// returns its failure, to be thrown once the printing is done.
std::exception_ptr save(const std::optional<Assignment>& assignment, const SolveRequest& request) {
  if (request.output && assignment) {
    try {
      write_file(*request.output, format_solution(*assignment));
    } catch (const Error&) {
      return std::current_exception();
    }
  } else if (request.output) {
    note("there is no solution to write to " + *request.output);
  }
  return nullptr;
}

struct SolveRun : CommandRun {
  Solver solver;
  std::optional<Ranking> ranking;  ///< kept, so that the process ends without freeing it
  std::optional<CompetitionOutput> competition;
  std::exception_ptr failure;

  int run() {
    if (request.query) return answer_query(*this, solver != nullptr);
    competition = competition_for(request);
    check_outputs();
    check_alternatives(request);
    if (solver || request.checkpointing) check_long_proof(request);
    read_and_answer(
        [this] { answer(); },
        [this](const char* why) { deliver(unread<Result>(why, request.options.method), nullptr); });
    if (failure) std::rethrow_exception(failure);
    if (competition && competition->exit_status()) return *competition->exit_status();
    return exit_status_after_signals();
  }

  void answer() {
    if (request.asks_for_ranking()) return list_solutions();
    const Options options = competition
                                ? watched_options([this](const Progress& p) { show_objective(p); })
                                : watched_options();
    deliver(solve_one(problem->model, options), &problem->model);
  }

  Result solve_one(const Model& model, const Options& options) const {
    if (solver) return solver(model, options, request.checkpointing);
    return request.checkpointing ? solve(model, options, *request.checkpointing)
                                 : solve(model, options);
  }

  /// If standard output fails, the run stops with its solution kept, and the ending reports it.
  void show_objective(const Progress& progress) {
    try {
      print(competition->progress(problem->model, progress.objective));
    } catch (const Error&) {
      request_stop();
    }
  }

  Explanation explain(const Result& result, const Model* model) const {
    if (!request.explain || model == nullptr) return {};
    const ReadOptions limits = request.problem.remaining();
    return {*model,
            result,
            {.valuation = request.problem.valuation,
             .observations = problem->observations,
             .time_limit = limits.time_limit,
             .memory_limit = limits.memory_limit,
             .threads = request.options.threads,
             .seed = request.options.seed,
             .interrupt = limits.interrupt}};
  }

  void report_on(const Result& result, const Model* model, const Explanation& explanation) const {
    write_report(model,
                 [&] { return format_report(*model, result, timeline, explanation.conflict()); });
  }

  void deliver(Result result, const Model* model) {
    line.wipe();
    result.seconds = request.problem.seconds_elapsed();
    failure = save(result.assignment, request);
    const Explanation explanation = explain(result, model);
    if (request.asks_for_ranking()) {
      print(RankingOutput(model, request.json).ending(result, false, explanation));
    } else if (competition) {
      print(competition->ending(result, model));
    } else if (request.json) {
      JsonObject json = result_as_json(result, model);
      explanation.add_to(json);
      print(json.text() + "\n");
    } else {
      print(result_as_text(result, model) + explanation.text());
    }
    report_on(result, model, explanation);
  }

  void list_solutions() {
    const bool is_front = request.problem.pareto;
    ranking.emplace(is_front ? problem->objectives[0] : problem->model, watched_options(),
                    ranking_for(*problem, request));
    std::vector<Solution> front;
    RankingOutput output(&problem->model, request.json);
    std::optional<Solution> solution = ranking->next();
    line.wipe();
    failure = save(ranking->result().assignment, request);
    bool has_failed = false;
    while (solution) {
      line.wipe();
      print(output.solution(*solution));
      if (is_front && request.report)
        front.push_back({solution->objective, {}, solution->is_proved});
      try {
        solution = ranking->next();
      } catch (const Error&) {
        // What has been printed still gets its ending, without which it would not be JSON.
        if (!failure) failure = std::current_exception();
        has_failed = true;
        break;
      }
    }
    const bool is_exhausted = !has_failed && ranking->is_exhausted();
    Result result = ranking->result();
    result.seconds = request.problem.seconds_elapsed();
    line.wipe();
    const Explanation explanation = explain(result, &problem->model);
    print(output.ending(result, is_exhausted, explanation));
    if (!is_front) return report_on(result, &problem->model, explanation);
    if (request.report)
      write_file(*request.report, format_front_report(problem->model, result, front));
  }
};

}  // namespace

Command solve_command(Solver solver) {
  const auto state = std::make_shared<SolveRun>();
  state->solver = std::move(solver);
  return {"solve", "Find the best assignment and prove it best", kSolveExamples,
          solve_flags(state->request), [state] { return state->run(); }};
}

}  // namespace arbopt::cli
