#include "cli/query.hpp"

#include <fmt/format.h>

#include <initializer_list>
#include <string>
#include <utility>
#include <vector>

#include "arbopt/sums.hpp"
#include "cli/console.hpp"
#include "cli/result_output.hpp"
#include "cli/signals.hpp"

namespace arbopt::cli {
namespace {

/// The library refuses the options of methods itself.
void check_query_flags(const SolveRequest& request, bool is_under_mpi) {
  const std::initializer_list<std::pair<bool, const char*>> misfits = {
      {request.project.has_value(),
       "--project: --query sums over the other variables, and --project takes their best values"},
      {request.asks_for_ranking() || request.ranking.distance,
       "a list of solutions: it gives one answer"},
      {request.checkpointing.has_value(), "checkpoints; limit it with --time-limit"},
      {is_under_mpi, "MPI; run it with arbopt and --threads"},
      {request.output.has_value(), "--output: it gives no whole assignment; save its --json"},
      {request.explain, "--explain: it gives no whole assignment to explain"},
  };
  for (const auto& [is_given, what] : misfits) {
    if (is_given) throw Error(std::string("--query cannot go with ") + what);
  }
  if (request.competition && request.json) throw Error("--competition cannot go with --json");
}

struct QueryAnswer {
  const Model* model;  ///< null if the run stopped before it was read
  std::vector<int> variables;
  QueryResult result;

  std::string json() const {
    JsonObject json = result_as_json(result, model);
    json.add("query", result.query ? json_array(*result.query) : "null");
    if (model != nullptr && has_names(*model)) {
      JsonObject values;
      for_each([&](int variable, int value) { add_named_value(values, *model, variable, value); });
      json.add("query_values", result.query ? values.text() : "null");
    }
    return json.text() + "\n";
  }

  std::string text() const {
    std::string text = standing_as_text(result);
    if (result.objective) text += text_line("sum", format_exp(result.objective->value));
    WrappedItems items;
    for_each([&](int variable, int value) {
      items.add(
          printable(variable_name(*model, variable) + "=" + value_name(*model, variable, value)));
    });
    if (result.query) text += text_line("query", items.text());
    return text + run_as_text(result);
  }

  std::string uai_form() const {
    if (!result.query) {
      note(result.status == Status::infeasible ? "every assignment has probability 0"
                                               : "the run stopped before it had an answer");
      return "MMAP\n";
    }
    std::string text = fmt::format("MMAP\n{}", variables.size());
    for_each([&](int variable, int value) { text += fmt::format(" {} {}", variable, value); });
    return text + "\n";
  }

  template <class Visit>
  void for_each(Visit visit) const {
    if (!result.query) return;
    for (std::size_t i = 0; i < variables.size(); ++i) visit(variables[i], (*result.query)[i]);
  }
};

void deliver_query(CommandRun& run, QueryAnswer answer) {
  run.line.wipe();
  const SolveRequest& request = run.request;
  answer.result.seconds = request.problem.seconds_elapsed();
  print(request.competition ? answer.uai_form() : request.json ? answer.json() : answer.text());
  run.write_report(answer.model, [&] {
    return format_report(*answer.model, answer.result, answer.variables, run.timeline);
  });
}

}  // namespace

int answer_query(CommandRun& run, bool is_under_mpi) {
  check_query_flags(run.request, is_under_mpi);
  run.check_outputs();
  run.read_and_answer(
      [&] {
        const Model& model = run.problem->model;
        const std::vector<int> variables = parse_variables("--query", *run.request.query, model);
        deliver_query(run,
                      {&model, variables, solve_query(model, variables, run.watched_options())});
      },
      [&](const char* why) {
        deliver_query(run, {nullptr, {}, unread<QueryResult>(why)});
      });
  return exit_status_after_signals();
}

}  // namespace arbopt::cli
