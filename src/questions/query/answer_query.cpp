#include "questions/query/answer_query.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <new>
#include <optional>
#include <utility>

#include "plan/memory.hpp"
#include "plan/solve.hpp"
#include "questions/best_assignment.hpp"
#include "questions/query/query_search.hpp"
#include "questions/query/query_standing.hpp"
#include "questions/query/sum_out.hpp"
#include "sums/answer_sum.hpp"
#include "sums/log_tree.hpp"

namespace arbopt {
namespace {

/// While the bound is tightened, the query's variables have a weight, so that they have beliefs. It
/// falls from pass to pass, since a low one alone makes the beliefs too sharp to be matched.
constexpr double kQueryCooling = 0.7;
constexpr double kQueryTemperature = 0.7;
constexpr int kQueryPasses = 4;
/// The first exact sum waits for the bound to have had this share of its work or of the time, so
/// that there is a bound if the sum never ends; but for no more than the work below.
constexpr double kShareBeforeFirstSum = 0.05;
constexpr double kWorkBeforeFirstSum = 5e8;
/// The last search is paused ever more rarely, to see what it has found.
constexpr Work kLongestQuerySlice = 500'000'000;
/// What ending ties may lose in all, in logarithms.
constexpr double kQueryTieLoss = 1e-8;
/// The least memory for the bound: the program itself is larger.
constexpr double kLeastQueryBytes = 2 << 20;

/// `solve` rounds in proportion to the objective, nearly all of which may come from the variables
/// that were summed out. This makes its error absolute, as far as it allows.
double tolerance_for_rest(const FactorNetwork& rest, double tolerance) {
  constexpr double kTightestForSolve = 1e-12;
  double ceiling = rest.log_constant;
  for (const Factor& factor : rest.functions) ceiling += largest_log(factor);
  return std::max(tolerance / std::max(1.0, std::abs(ceiling)), kTightestForSolve);
}

class QuerySolver {
 public:
  QuerySolver(const Settings& settings, const Stopwatch& stopwatch, SumMonitor& monitor)
      : settings_(settings), stopwatch_(stopwatch), monitor_(monitor) {}

  QueryResult run(FactorNetwork network, std::vector<bool> is_queried) {
    standing_.note_bound(trivial_log_upper(network));
    monitor_.announce("bucket", is_closed() ? "every assignment has a factor of zero"
                                            : "the run ended before a method had to be chosen");
    if (is_closed()) return standing_.result();
    if (std::ranges::count(is_queried, true) == 0) return plain_sum(std::move(network));
    try {
      unless_stopped([&] {
        problem_.emplace(std::move(network), std::move(is_queried), settings_.order, settings_,
                         effort_);
        monitor_.count(Counter::components, problem_->parts.size());
        if (!should_eliminate()) search_in_rounds();
        if (!is_closed() && should_eliminate()) eliminate();
      });
    } catch (const std::bad_alloc&) {
      monitor_.announce(tree_ ? "and-or" : "bucket",
                        "it stopped when the system refused more memory");
    }
    return standing_.result();
  }

 private:
  bool is_closed() const { return standing_.is_closed(); }

  QueryResult plain_sum(FactorNetwork network) {
    Assignment values(network.sizes.size());
    const SumResult sum =
        answer_sum(std::move(network), false, assignment_finder(settings_, monitor_), settings_,
                   stopwatch_, monitor_);
    standing_.note_bound(sum.log_upper);
    if (sum.status == SumStatus::exact) standing_.note_solution(std::move(values), sum.log_lower);
    return standing_.result();
  }

  bool should_eliminate() {
    if (!elimination_) elimination_ = cost_of_summing_out(*problem_, effort_);
    if (elimination_->bytes >
        std::max(static_cast<double>(settings_.memory_bytes) / 2, kLeastQueryBytes))
      return false;
    const double worth =
        settings_.tuning.query_elimination_ratio * static_cast<double>(effort_.spent());
    return settings_.method == Method::bucket ||
           elimination_->work <= std::max(settings_.tuning.query_cheap_work, worth);
  }

  void eliminate() {
    monitor_.announce("bucket", "the tables that sum out the other variables fit");
    scorer_.reset();
    tree_.reset();
    FactorNetwork summed = sum_out(*problem_, settings_, monitor_);
    const double tolerance = tolerance_for_rest(summed, settings_.tolerance);
    const Model rest = model_of(std::move(summed));
    Options options{.start = standing_.solution(),
                    .memory_limit = settings_.memory_bytes,
                    .gap = settings_.gap,
                    .threads = settings_.threads,
                    .seed = settings_.seed,
                    .tolerance = tolerance,
                    .interrupt = settings_.interrupt};
    const double begun = stopwatch_.seconds();
    if (settings_.time_limit) options.time_limit = std::max(*settings_.time_limit - begun, 0.0);
    if (settings_.on_progress) {
      options.on_progress = [&](Progress progress) {
        progress.seconds += begun;
        const double bound = standing_.bound();
        if (!progress.bound || progress.bound->value > bound) progress.bound = {.value = bound};
        settings_.on_progress(progress);
      };
    }
    try {
      standing_.note_maximum(solve(rest, options, settings_.tuning));
    } catch (const MemoryShortage&) {
      monitor_.announce("bucket", "the memory limit leaves no room to maximise over the query");
    }
  }

  void search_in_rounds() {
    monitor_.announce("and-or", "the tables that sum out the other variables would be large");
    scorer_.emplace(*problem_, settings_.tuning.query_kept_bits, settings_, stopwatch_, monitor_,
                    effort_);
    const double bytes =
        std::max(static_cast<double>(settings_.memory_bytes) * 3 / 8, kLeastQueryBytes) -
        LogTree::bytes_for(problem_->network);

    for (PlanLadder ladder(bytes, settings_.tuning.query_first_bound_work); bytes > 0;) {
      lay_out_tree(ladder.most_cells(), bytes);
      const std::optional<WeightedPlan> plan =
          ladder.next(tree_->tables, settings_.tuning.query_most_bound_work, effort_);
      if (!plan) break;
      try {
        search_under(*plan, ladder.is_at_top());
      } catch (const SumOutOfReach&) {
        monitor_.announce("mini-bucket",
                          "the sum for one assignment of the query is beyond the limits");
        is_out_of_reach_ = true;
      }
      if (is_closed() || ladder.is_at_top() || should_eliminate()) return;
    }
    monitor_.announce("local", "the memory limit leaves no room for a bound to search with");
    offer_maximum(static_cast<Work>(kWorkBeforeFirstSum));
    climb(static_cast<Work>(kWorkBeforeFirstSum));
  }

  std::vector<bool> maximised_in(const LogTree& tree) const {
    std::vector<bool> maximised;
    for (const int variable : tree.tree.original)
      maximised.push_back(problem_->is_queried[variable]);
    return maximised;
  }

  /// Anew, if the work so far has earned another look for orders. Of the narrowest and the bushy
  /// one, it takes that which gives the better bound in one pass.
  void lay_out_tree(std::size_t most_cells, double bytes) {
    if (tree_ && effort_.spent() < 2 * ordered_at_) return;
    const bool is_first = !tree_;
    if (!is_first) {
      problem_->improve_orders(effort_.spent() / 4, settings_, effort_);
      elimination_.reset();
    }
    const auto tree_along = [&](Ordering QueryPart::*ordering) {
      return std::make_unique<LogTree>(
          problem_->network, problem_->elimination_order(ordering, settings_, effort_), effort_);
    };
    const auto bound_along = [&](const LogTree& tree) {
      return trial_bound(tree.tables, most_cells, bytes, maximised_in(tree), kQueryTemperature,
                         effort_);
    };
    const auto has_two = [](const QueryPart& part) {
      return part.bushy.variables != part.open_boundary.variables;
    };
    tree_.reset();
    tree_ = tree_along(&QueryPart::bushy);
    if (!is_first && std::ranges::any_of(problem_->parts, has_two)) {
      auto narrow = tree_along(&QueryPart::open_boundary);
      const double to_beat = bound_along(*tree_);
      if (bound_along(*narrow) < to_beat) tree_ = std::move(narrow);
    }
    ordered_at_ = effort_.spent();
  }

  /// Whether exact sums are worth their work by now.
  bool may_sum(Work round_work) const {
    if (sum_work_) return round_work >= *sum_work_;
    double work = 0;
    for (const QueryPart& part : problem_->parts) work += std::exp2(part.given_boundary.cell_bits);
    work = std::min(work, 1e9 * settings_.time_limit.value_or(HUGE_VAL));
    return static_cast<double>(effort_.spent()) >=
           std::min(kShareBeforeFirstSum * work, kWorkBeforeFirstSum);
  }

  void search_under(const WeightedPlan& plan, bool is_last) {
    const Work before = effort_.spent();
    WeightedBuckets buckets(tree_->tables, plan, maximised_in(*tree_), effort_);
    for (int pass = 0; pass < kQueryPasses && plan.has_splits; ++pass)
      buckets.tighten(kQueryTemperature * std::pow(kQueryCooling, pass));
    const double root_bound = buckets.settle();
    monitor_.count_peak(Counter::i_bound, plan.i_bound);
    const double margin = buckets.margin(tree_->magnitude);
    const double nodes = tree_->tree.variable_count() + 1;
    const double slack = std::max(kQueryTieLoss / nodes, rounding_margin(0, tree_->magnitude));
    standing_.note_tolerance(2 * margin + slack * nodes);
    standing_.note_bound(root_bound + margin);
    Work work = effort_.spent() - before;
    if (is_closed() || is_out_of_reach_ || (!is_last && !may_sum(work))) return;

    QuerySearch search(*problem_, *tree_, buckets, *scorer_, monitor_, effort_);
    offer(search.greedy_solution());
    offer_maximum(work / 2);
    climb(work / 4);
    // A little less than the gap, so that rounding leaves the bound within it.
    const double gap = std::max(0.99 * standing_.allowed_gap() - 2 * standing_.tolerance(), 0.0);
    search.start({root_bound - standing_.best() - gap, slack, settings_.memory_bytes / 8});
    for (; !is_closed() && !search.run(work); work = std::min<Work>(2 * work, kLongestQuerySlice)) {
      if (offer(search.best_solution())) climb(work / 4);
      if (!is_last || should_eliminate()) return;
    }
    if (is_closed()) return;
    if (search.has_solution()) offer(search.best_solution());
    standing_.note_bound(root_bound - search.least_regret() + standing_.tolerance());
    if (search.has_solution() || gap == 0) standing_.close();
    if (!is_closed()) throw Stopped();  // within the gap
  }

  /// Whether it is the best so far.
  bool offer(Assignment solution) {
    if (solution.size() != problem_->is_queried.size()) return false;
    for (int variable = 0; variable < solution.size(); ++variable) {
      if (!problem_->is_queried[variable]) solution[variable] = 0;
    }
    if (standing_.has_solution() && solution == standing_.solution()) return false;
    const Work before = effort_.spent();
    const double log_sum = scorer_->of_all(solution);
    if (!sum_work_ && log_sum > -HUGE_VAL) sum_work_ = effort_.spent() - before;
    return standing_.note_solution(std::move(solution), log_sum);
  }

  /// The most probable assignment of all variables is often a good one, and never has the sum 0.
  void offer_maximum(Work work) {
    if (is_closed()) return;
    Assignment found = assignment_finder(settings_, monitor_)(problem_->network, work);
    if (found != last_maximum_) offer(last_maximum_ = std::move(found));
  }

  void climb(Work work) {
    Assignment climbed = standing_.solution();
    if (standing_.has_solution() && !is_closed() && scorer_->climb(climbed, work))
      offer(std::move(climbed));
  }

  const Settings& settings_;
  const Stopwatch& stopwatch_;
  SumMonitor& monitor_;
  QueryStanding standing_{settings_.gap, monitor_};
  Effort effort_{standing_};

  std::optional<QueryProblem> problem_;
  std::optional<SumOutCost> elimination_;  // along the present orders
  std::optional<QueryScorer> scorer_;
  std::unique_ptr<LogTree> tree_;
  Work ordered_at_ = 0;
  std::optional<Work> sum_work_;  // of the first solution
  Assignment last_maximum_;
  bool is_out_of_reach_ = false;  // then only the bound is improved
};

}  // namespace

QueryResult answer_query(FactorNetwork network, std::vector<bool> is_queried, Settings settings,
                         const Stopwatch& stopwatch, SumMonitor& monitor) {
  settings.crew = crew_for(settings);
  return QuerySolver(settings, stopwatch, monitor).run(std::move(network), std::move(is_queried));
}

}  // namespace arbopt
