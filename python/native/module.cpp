// Solving, ranking and explaining, and the module itself.
#include "arbopt/analyze.hpp"
#include "arbopt/explain.hpp"
#include "arbopt/io.hpp"
#include "arbopt/rank.hpp"
#include "arbopt/report.hpp"
#include "common.hpp"
#include "sums.hpp"
#include "threads.hpp"

namespace arbopt::python {

nb::object number(const std::optional<Objective>& objective) {
  if (!objective) return nb::none();
  if (objective->units.empty()) return nb::float_(objective->value);
  Cost scale = 1;
  for (int i = 0; i < objective->decimals; ++i) scale *= 10;
  nb::list levels;
  for (const Cost units : objective->units) {
    // Python's division of integers rounds only once.
    levels.append(scale == 1 ? nb::object(nb::int_(units)) : nb::int_(units) / nb::int_(scale));
  }
  return levels.size() == 1 ? nb::object(levels[0]) : nb::tuple(levels);
}

namespace {

/// Sets `field` if the option is given.
template <class Field>
bool take(const nb::dict& given, const char* key, Field& field) {
  if (!given.contains(key)) return false;
  if (nb::try_cast(given[key], field)) return true;
  throw Error(std::string(key) + " cannot be " + nb::repr(given[key]).c_str());
}

template <class Field, class Parse>
void take_named(const nb::dict& given, const char* key, Field& field, Parse parse) {
  if (std::string name; take(given, key, name)) field = parse(name);
}

Options options_from(const nb::dict& given) {
  Options options;
  take_named(given, "method", options.method, method_named);
  take_named(given, "valuation", options.valuation, valuation_named);
  take_named(given, "bound", options.bound, bound_named);
  take_named(given, "branching", options.branching, branching_named);
  take(given, "i_bound", options.i_bound);
  take(given, "coarse", options.coarse);
  take(given, "precompute", options.precompute);
  take(given, "simplify", options.simplify);
  take(given, "start", options.start);
  take(given, "order", options.order);
  take(given, "time_limit", options.time_limit);
  take(given, "memory_limit", options.memory_limit);
  take(given, "gap", options.gap);
  take(given, "threads", options.threads);
  take(given, "seed", options.seed);
  take(given, "tolerance", options.tolerance);
  if (nb::dict observations; take(given, "observations", observations)) {
    for (const auto [variable, value] : observations) {
      options.observations.push_back({nb::cast<int>(variable), nb::cast<int>(value)});
    }
  }
  if (BagsAndParents tree; take(given, "decomposition", tree)) {
    options.decomposition = Decomposition{std::move(tree.first), std::move(tree.second)};
  }
  if (nb::dict partitions; take(given, "partitions", partitions)) {
    for (const auto [variable, blocks] : partitions) {
      options.partitions.push_back(
          {nb::cast<int>(variable), nb::cast<std::vector<std::vector<int>>>(blocks)});
    }
  }
  return options;
}

/// A result, with all that it takes to explain it later.
struct Outcome {
  SharedModel model;
  Options options;
  Result result;
  Timeline timeline;
  std::optional<Conflict> conflict;
  std::optional<std::vector<Solution>> front;  ///< the points so far, without their assignments

  nb::tuple fields() const {
    return nb::make_tuple(text(name_of(result.status)), number(result.objective),
                          number(result.bound), result.tolerance, result.assignment,
                          text(result.method), text(result.reason), result.seconds,
                          counters(result.stats));
  }

  nb::tuple function(int index) const {
    const Function& found = model.get().functions().at(index);
    const std::string description =
        describe(model.get(), index, result.assignment ? *result.assignment : kNoAssignment);
    return nb::make_tuple(text(found.name), found.scope, text(description));
  }

  void refuse_front() const {
    if (front) throw Error("a front has no explanation; evaluate a point in either model");
  }

  nb::list paid() const {
    refuse_front();
    nb::list all;
    if (!result.assignment) return all;
    for (const auto& [index, excess] : charges(model.get(), *result.assignment)) {
      all.append(nb::make_tuple(index, number(excess)));
    }
    return all;
  }

  nb::object find(std::optional<double> time_limit) {
    refuse_front();
    std::atomic<bool> stop = false;
    Options limits = options;
    limits.interrupt = &stop;
    if (time_limit) limits.time_limit = time_limit;
    std::optional<Conflict> found;
    run_interruptibly(stop, [&] { found = find_conflict(model.get(), limits); });
    if (!found) return nb::none();
    conflict = found;
    nb::dict observations;
    for (const auto& [variable, value] : found->observations)
      observations[nb::int_(variable)] = value;
    return nb::make_tuple(found->functions, observations, found->uses_bound, found->is_minimal);
  }

  void write_report(const std::string& path) const {
    if (front) {
      without_gil([&] { write_file(path, format_front_report(model.get(), result, *front)); });
      return;
    }
    const std::optional<Conflict> known = conflict;  // another thread may call `find`
    without_gil([&] { write_file(path, format_report(model.get(), result, timeline, known)); });
  }

  static inline const Assignment kNoAssignment;
};

/// One solve, ranking, sum or analysis. One thread at a time may use it.
class Run {
 public:
  Run(SharedModel model, const nb::dict& given)
      : outcome_{std::move(model), options_from(given)}, options_(outcome_.options) {
    take(given, "progress", progress_);
    take(given, "best", wanted_.best);
    take(given, "within", wanted_.within);
    take(given, "project", wanted_.project);
    take(given, "distance", wanted_.distance);
    if (given.contains("pareto")) {
      wanted_.pareto = nb::cast<const SharedModel&>(given["pareto"]).get();
      outcome_.front.emplace();
    }
    options_.interrupt = &stop_;
    options_.on_progress = [this](const Progress& progress) { show(progress); };
  }

  void solve() {
    run_interruptibly(stop_,
                      [&] { outcome_.result = arbopt::solve(outcome_.model.get(), options_); });
  }

  void begin_ranking() {
    run_interruptibly(stop_, [&] { ranking_.emplace(outcome_.model.get(), options_, wanted_); });
  }

  nb::object next() {
    std::optional<Solution> solution;
    run_interruptibly(stop_, [&] { solution = ranking_.value().next(); });
    if (!solution) return nb::none();
    if (outcome_.front) outcome_.front->push_back({solution->objective, {}, solution->is_proved});
    return nb::make_tuple(number(solution->objective), solution->assignment, solution->is_proved);
  }

  bool is_exhausted() {
    bool answer = false;
    run_interruptibly(stop_, [&] { answer = ranking_.value().is_exhausted(); });
    return answer;
  }

  Outcome outcome() {
    if (ranking_) outcome_.result = ranking_->result();
    return outcome_;
  }

  void count(bool only_optima) {
    const Counted counted = only_optima ? Counted::optima : Counted::solutions;
    run_interruptibly(stop_,
                      [&] { sum_ = arbopt::count(outcome_.model.get(), options_, counted); });
  }

  void marginals() {
    run_interruptibly(stop_, [&] { sum_ = arbopt::marginals(outcome_.model.get(), options_); });
  }

  void query(const std::vector<int>& variables) {
    run_interruptibly(stop_,
                      [&] { answer_ = solve_query(outcome_.model.get(), variables, options_); });
  }

  SumOutcome sum_outcome() { return {outcome_.model, outcome_.timeline, std::move(sum_)}; }
  QueryOutcome query_outcome(std::vector<int> variables) const {
    return {outcome_.model, outcome_.timeline, std::move(variables), answer_};
  }

  nb::tuple analyze() {
    Analysis a;
    run_interruptibly(stop_, [&] { a = arbopt::analyze(outcome_.model.get(), options_); });
    const EliminationForecast& e = a.elimination;
    return nb::make_tuple(a.order, nb::make_tuple(e.variables, e.width, e.seconds, e.bytes, e.fits),
                          nb::make_tuple(a.largest_domain, a.largest_arity, a.entries, a.components,
                                         a.largest_component, a.width, a.height));
  }

 private:
  void show(const Progress& progress) {
    outcome_.timeline.record(progress);
    if (!progress_.is_valid()) return;
    const auto arguments = [&] {
      return nb::make_tuple(progress.seconds, number(progress.objective), number(progress.bound),
                            text(progress.method));
    };
    if (call_back(progress_, arguments)) stop_ = true;
  }

  Outcome outcome_;
  Options options_;
  SumResult sum_;
  QueryResult answer_;
  RankOptions wanted_;
  nb::object progress_;
  std::atomic<bool> stop_ = false;
  std::optional<Ranking> ranking_;
};

void translate_exception(const std::exception_ptr& failure, void* error_type) {
  try {
    std::rethrow_exception(failure);
  } catch (const Error& error) {
    PyErr_SetObject(static_cast<PyObject*>(error_type), text(error.what()).ptr());
  } catch (const ReadStopped& stop) {
    PyErr_SetObject(PyExc_TimeoutError, text(stop.what()).ptr());
  }
}

void bind_runs(nb::module_& module) {
  nb::class_<Outcome>(module, "Outcome")
      .def("fields", &Outcome::fields)
      .def("function", &Outcome::function)
      .def("charges", &Outcome::paid)
      .def("find_conflict", &Outcome::find, nb::arg("time_limit").none())
      .def("write_report", &Outcome::write_report);
  nb::class_<Run>(module, "Run")
      .def(nb::init<SharedModel, const nb::dict&>())
      .def("solve", &Run::solve)
      .def("begin_ranking", &Run::begin_ranking)
      .def("next", &Run::next)
      .def("is_exhausted", &Run::is_exhausted)
      .def("outcome", &Run::outcome)
      .def("count", &Run::count)
      .def("marginals", &Run::marginals)
      .def("query", &Run::query)
      .def("sum_outcome", &Run::sum_outcome)
      .def("query_outcome", &Run::query_outcome)
      .def("analyze", &Run::analyze);
}

}  // namespace
}  // namespace arbopt::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace arbopt::python;
  nb::set_leak_warnings(false);
  PyObject* error_type = PyErr_NewExceptionWithDoc(
      "arbopt.Error", "A fault in a model, a file or an option. The message names it.",
      PyExc_ValueError, nullptr);
  module.attr("Error") = nb::borrow(error_type);
  nb::register_exception_translator(translate_exception, error_type);
  module.attr("version") = ARBOPT_VERSION;
  module.attr("method_names") = nb::tuple(nb::cast(arbopt::method_names()));
  module.attr("bound_names") = nb::tuple(nb::cast(arbopt::bound_names()));
  await_runs_at_exit();
  bind_model(module);
  bind_sums(module);
  bind_runs(module);
}
