#include "questions/query/answer_query.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <optional>
#include <utility>

#include "plan/memory.hpp"
#include "plan/solve.hpp"
#include "questions/best_assignment.hpp"
#include "questions/query/query_search.hpp"
#include "questions/query/sum_out.hpp"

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
/// What ending ties may lose in all, in logarithms.
constexpr double kQueryTieLoss = 1e-8;
/// The least memory for the bound: the program itself is larger.
constexpr double kLeastQueryBytes = 1 << 20;

class QuerySolver {
 public:
  QuerySolver(const Settings& settings, const QueryPolicy& policy, const Stopwatch& stopwatch,
              SumMonitor& monitor)
      : settings_(settings), policy_(policy), stopwatch_(stopwatch), monitor_(monitor) {}

  /// For the Effort.
  bool spend(Work work) { return monitor_.spend(work) && !is_within_gap(); }

  QueryResult run(FactorNetwork network, std::vector<bool> is_queried) {
    note_bound(trivial_log_upper(network));
    monitor_.announce("bucket", is_closed_ ? "every assignment has a factor of zero"
                                           : "the run ended before a method had to be chosen");
    try {
      if (!is_closed_) {
        problem_.emplace(std::move(network), std::move(is_queried), settings_.order, settings_,
                         effort_);
        monitor_.count(Counter::components, problem_->parts.size());
        if (!should_eliminate()) search_in_rounds();
        if (!is_closed_ && should_eliminate()) eliminate();
      }
    } catch (const SumOutOfReach&) {
      monitor_.announce("and-or",
                        "the sum for even one assignment of the query is beyond the limits");
    } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): what is known so far stands
    } catch (const std::bad_alloc&) {
      monitor_.announce("and-or", "it stopped when the system refused more memory");
    }
    return conclude();
  }

 private:
  bool has_solution() const { return best_ > -HUGE_VAL; }
  double allowed_gap() const { return has_solution() ? settings_.gap * std::abs(best_) : 0; }
  bool is_within_gap() const { return settings_.gap > 0 && bound_ - best_ <= allowed_gap(); }

  void note_bound(double bound) {
    monitor_.report_upper(bound_ = std::min(bound_, bound));
    is_closed_ |= bound_ == -HUGE_VAL || bound_ - best_ <= tolerance_;
  }

  void note_solution(Assignment solution, double log_sum) {
    if (log_sum <= best_) return;
    solution_ = std::move(solution);
    monitor_.report_lower(best_ = log_sum);
    monitor_.count(Counter::solutions, 1);
    monitor_.show_progress();
    note_bound(bound_);
  }

  bool should_eliminate() {
    if (!elimination_) elimination_ = cost_of_summing_out(*problem_, effort_);
    if (elimination_->bytes >
        std::max(static_cast<double>(settings_.memory_bytes) / 2, kLeastQueryBytes))
      return false;
    const double worth = policy_.elimination_ratio * static_cast<double>(effort_.spent());
    return settings_.method == Method::bucket ||
           elimination_->work <= std::max(policy_.cheap_work, worth);
  }

  void eliminate() {
    monitor_.announce("bucket", "the tables that sum out the other variables fit");
    scorer_.reset();
    tree_.reset();
    const Model rest = model_of(sum_out(*problem_, settings_, monitor_));
    Options options{.start = solution_,
                    .memory_limit = settings_.memory_bytes,
                    .gap = settings_.gap,
                    .threads = settings_.threads,
                    .seed = settings_.seed,
                    .tolerance = settings_.tolerance,
                    .interrupt = settings_.interrupt};
    const double begun = stopwatch_.seconds();
    if (settings_.time_limit) options.time_limit = std::max(*settings_.time_limit - begun, 0.0);
    if (settings_.on_progress) {
      options.on_progress = [&](Progress progress) {
        progress.seconds += begun;
        if (!progress.bound || progress.bound->value > bound_) progress.bound = {.value = bound_};
        settings_.on_progress(progress);
      };
    }
    try {
      take_maximum(solve(rest, options, settings_.tuning));
    } catch (const MemoryShortage&) {
      monitor_.announce("bucket", "the memory limit leaves no room to maximise over the query");
    }
  }

  void take_maximum(Result found) {
    tolerance_ = std::max(tolerance_, found.tolerance);
    if (found.assignment && found.objective && found.objective->value > best_) {
      solution_ = std::move(*found.assignment);
      best_ = found.objective->value;
    }
    if (found.bound) bound_ = std::min(bound_, found.bound->value);
    is_closed_ = found.status == Status::optimal || found.status == Status::infeasible;
    maximum_ = std::move(found);
  }

  void search_in_rounds() {
    monitor_.announce("and-or", "the tables that sum out the other variables would be large");
    scorer_.emplace(*problem_, policy_.kept_bits, settings_, stopwatch_, monitor_, effort_);
    const double bytes =
        std::max(static_cast<double>(settings_.memory_bytes) * 3 / 8, kLeastQueryBytes) -
        LogTree::bytes_for(problem_->network);
    bool has_searched = false;
    for (double work = policy_.first_bound_work; bytes > 0;) {
      lay_out_tree();
      PlanLadder ladder(tree_->tables, bytes, work);
      const std::optional<WeightedPlan> plan = ladder.next(effort_, policy_.most_bound_work);
      if (!plan) break;
      has_searched = true;
      work = ladder.wanted_work();
      search_under(*plan, ladder.is_at_top());
      if (is_closed_ || ladder.is_at_top() || should_eliminate()) return;
    }
    if (has_searched) return;
    monitor_.announce("local", "the memory limit leaves no room for a bound to search with");
    offer_maximum(static_cast<Work>(kWorkBeforeFirstSum));
    climb(static_cast<Work>(kWorkBeforeFirstSum));
  }

  /// With better orders, if the work so far has earned another look for them.
  void lay_out_tree() {
    if (tree_ && effort_.spent() < 4 * ordered_at_) return;
    if (tree_) {
      problem_->improve_orders(effort_.spent() / 4, settings_, effort_);
      elimination_.reset();
    }
    tree_.emplace(problem_->network, problem_->elimination_order(settings_, effort_), effort_);
    ordered_at_ = effort_.spent();
  }

  /// Whether exact sums are worth their work by now.
  bool may_sum(Work round_work) const {
    double work = 0;
    for (const QueryPart& part : problem_->parts) work += std::exp2(part.given_boundary.cell_bits);
    if (sum_work_) return round_work >= *sum_work_;
    work = std::min(work, 1e9 * settings_.time_limit.value_or(HUGE_VAL));
    return static_cast<double>(effort_.spent()) >=
           std::min(kShareBeforeFirstSum * work, kWorkBeforeFirstSum);
  }

  void search_under(const WeightedPlan& plan, bool is_last) {
    const Work before = effort_.spent();
    std::vector<bool> maximised;
    for (const int variable : tree_->tree.original)
      maximised.push_back(problem_->is_queried[variable]);
    WeightedBuckets buckets(tree_->tables, plan, std::move(maximised), effort_);
    for (int pass = 0; pass < kQueryPasses && plan.has_splits; ++pass)
      buckets.tighten(kQueryTemperature * std::pow(kQueryCooling, pass));
    const double root_bound = buckets.settle();
    monitor_.count_peak(Counter::i_bound, plan.i_bound);
    const double margin = buckets.margin(tree_->magnitude);
    const double nodes = tree_->tree.variable_count() + 1;
    const double slack = std::max(kQueryTieLoss / nodes, rounding_margin(0, tree_->magnitude));
    tolerance_ = std::max(tolerance_, 2 * margin + slack * nodes);
    note_bound(root_bound + margin);
    Work work = effort_.spent() - before;
    if (is_closed_ || (!is_last && !may_sum(work))) return;

    QuerySearch search(*problem_, *tree_, buckets, *scorer_, monitor_, effort_);
    offer(search.greedy_solution());
    offer_maximum(work / 2);
    climb(work / 4);
    // A little less than the gap, so that rounding leaves the bound within it.
    const double gap = 0.99 * allowed_gap();
    search.start({root_bound - best_ - gap, slack, settings_.memory_bytes / 8});
    for (; !is_closed_ && !search.run(work); work = std::min<Work>(2 * work, 1'000'000'000)) {
      if (offer(search.best_solution())) climb(work / 4);
      if (!is_last || should_eliminate()) return;
    }
    if (is_closed_) return;
    if (search.has_solution()) offer(search.best_solution());
    const double proved = root_bound - search.least_regret();
    is_closed_ = search.has_solution() || gap == 0;
    note_bound(proved + tolerance_);
    if (!is_closed_) throw Stopped();  // within the gap
  }

  /// Whether it is the best so far.
  bool offer(Assignment solution) {
    if (solution.size() != problem_->is_queried.size()) return false;
    for (int variable = 0; variable < solution.size(); ++variable) {
      if (!problem_->is_queried[variable]) solution[variable] = 0;
    }
    if (has_solution() && solution == solution_) return false;
    const Work before = effort_.spent();
    const double log_sum = scorer_->of_all(solution);
    if (!sum_work_ && log_sum > -HUGE_VAL) sum_work_ = effort_.spent() - before;
    const bool is_better = log_sum > best_;
    note_solution(std::move(solution), log_sum);
    return is_better;
  }

  /// The most probable assignment of all variables is often a good one, and never has the sum 0.
  void offer_maximum(Work work) {
    if (is_closed_) return;
    Assignment found = assignment_finder(settings_, monitor_)(problem_->network, work);
    if (found != last_maximum_) offer(last_maximum_ = std::move(found));
  }

  void climb(Work work) {
    Assignment climbed = solution_;
    if (has_solution() && !is_closed_ && scorer_->climb(climbed, work)) offer(std::move(climbed));
  }

  QueryResult conclude() {
    SumResult watched = monitor_.result();
    QueryResult result;
    result.status = is_closed_ ? (has_solution() ? Status::optimal : Status::infeasible)
                               : (has_solution() ? Status::feasible : Status::unknown);
    if (has_solution()) {
      result.objective = {.value = best_};
      result.query = std::move(solution_);
    }
    if (result.status != Status::infeasible)
      result.bound = {.value = is_closed_ ? best_ : std::max(bound_, best_)};
    result.tolerance = tolerance_;
    result.method = std::move(watched.method);
    result.reason = std::move(watched.reason);
    result.stats = std::move(watched.stats);
    if (!maximum_) return result;
    result.reason +=
        fmt::format(", and the maximum over the query was left to {}", maximum_->method);
    for (const auto& [name, count] : maximum_->stats) {
      std::uint64_t& total = result.stats[name];
      total = name == "width" || name == "i_bound" ? std::max(total, count) : total + count;
    }
    return result;
  }

  const Settings& settings_;
  const QueryPolicy& policy_;
  const Stopwatch& stopwatch_;
  SumMonitor& monitor_;
  Effort effort_{*this};

  std::optional<QueryProblem> problem_;
  std::optional<SumOutCost> elimination_;  // along the present orders
  std::optional<QueryScorer> scorer_;
  std::optional<LogTree> tree_;
  Work ordered_at_ = 0;
  std::optional<Work> sum_work_;  // of the first solution
  Assignment last_maximum_;
  std::optional<Result> maximum_;  // after elimination

  Assignment solution_;
  double best_ = -HUGE_VAL;
  double bound_ = HUGE_VAL;
  double tolerance_ = 0;
  bool is_closed_ = false;
};

}  // namespace

QueryResult answer_query(FactorNetwork network, std::vector<bool> is_queried, Settings settings,
                         const QueryPolicy& policy, const Stopwatch& stopwatch,
                         SumMonitor& monitor) {
  settings.crew = crew_for(settings);
  return QuerySolver(settings, policy, stopwatch, monitor)
      .run(std::move(network), std::move(is_queried));
}

}  // namespace arbopt
