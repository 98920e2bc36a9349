#include "sums/answer_sum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <utility>

#include "structure/ordering.hpp"
#include "sums/exact_sum.hpp"
#include "sums/plan_sum.hpp"
#include "sums/pruned_marginals.hpp"
#include "sums/simplify_sum.hpp"
#include "sums/sum_part.hpp"
#include "util/machine.hpp"

namespace arbopt {
namespace {

constexpr double kWorkPerSecond = 1e9;
/// The search for an order may take this share of the time that is left.
constexpr double kOrderingTimeShare = 0.25;
/// Each doubling of that search gains no more than this many bits, once it has had this much work.
constexpr double kBitsPerDoubling = 2.5;
constexpr double kSeasonedOrderingWork = 2e8;
/// A sum is begun if it is predicted to take up to this many times the time that is left. It is
/// given up as soon as its first cases show that it would take the second multiple.
constexpr double kOptimism = 2;
constexpr double kLostCause = 1.3;
/// Their pace counts once they have had this share of the time that is left.
constexpr double kTimeToJudgePace = 0.1;
/// Marginals by pruning may take this share of the two passes' work, or of the time that is left.
constexpr double kPruningShare = 0.4;
/// Without a time limit: a sum of more than an hour is not begun, and bounds get ten seconds.
constexpr double kPatienceSeconds = 3600;
constexpr double kLastBoundsWork = 1e10;

/// Memory that no program counts: for each thread, scratch tables and the end of a huge page; for
/// each variable and factor, its place in the parts, the orders and the answer.
constexpr std::size_t kScratchBytes = 6 << 20;
constexpr std::size_t kBytesPerPartItem = 150;
/// Less than this is not worth saving: the program itself is larger.
constexpr std::size_t kBytesAlwaysLeft = 2 << 20;

/// A guess from the order alone.
double rough_sum_work(const Ordering& ordering, bool wants_marginals) {
  return (wants_marginals ? 1.5 : 0.6) * std::exp2(std::min(ordering.cell_bits, 1000.0));
}

class SumPolicy {
 public:
  SumPolicy(bool wants_marginals, const AssignmentFinder& finder, const Settings& settings,
            const Stopwatch& stopwatch, SumMonitor& monitor)
      : wants_marginals_(wants_marginals),
        finder_(finder),
        settings_(settings),
        stopwatch_(stopwatch),
        monitor_(monitor),
        effort_(monitor) {}

  SumResult run(FactorNetwork network, bool wants_bounds) && {
    wants_bounds_ = wants_bounds;
    monitor_.announce("bucket", "the run was stopped before the sum was complete");
    SimplifiedSum simplified = simplify(std::move(network));
    log_done_ = simplified.network.log_constant;
    if (wants_marginals_) marginals_.assign(simplified.network.sizes.size(), {1.0});
    if (!is_zero()) open_ = split_sum(simplified.network, settings_.order);
    simplified.network.functions = std::vector<Factor>();
    if (open_.size() > 1) monitor_.count(Counter::components, open_.size());
    try {
      sum_quick_parts();
      if (!is_decided()) tighten_bounds(first_bounds_work());
      if (!is_decided()) sum_long_parts();
    } catch (const std::bad_alloc&) {
      monitor_.announce("bucket", "it stopped when the system refused more memory");
    }
    SumResult result = conclude();
    const bool has_marginals = result.status == SumStatus::exact || has_estimated_marginals_;
    if (wants_marginals_ && has_marginals && !is_zero()) {
      result.marginals = simplified.lift(std::move(marginals_));
    }
    return result;
  }

 private:
  bool is_zero() const { return log_done_ == -HUGE_VAL; }
  bool is_decided() const { return is_zero() || open_.empty(); }
  bool goes_on() { return effort_.report(), !effort_.stopped(); }
  double seconds_left() const {
    return settings_.time_limit ? *settings_.time_limit - stopwatch_.seconds() : kPatienceSeconds;
  }
  /// Of one thread.
  double work_left() const { return kWorkPerSecond * std::max(seconds_left(), 0.0); }

  double rounding_of(double log_part) const {
    return 1e-11 * (1 + std::abs(log_done_) + std::abs(log_part));
  }

  SimplifiedSum simplify(FactorNetwork network) {
    const SumReductions reductions = !settings_.simplify ? SumReductions::evidence
                                     : wants_marginals_  ? SumReductions::for_marginals
                                                         : SumReductions::for_sum;
    const auto fixed = std::ranges::count(network.sizes, 1);
    SimplifiedSum simplified =
        simplify_sum(std::move(network), reductions, settings_.memory_bytes / 4, effort_);
    const std::size_t items = simplified.network.sizes.size() + simplified.network.functions.size();
    const std::size_t scratch =
        std::min(kScratchBytes * settings_.threads, settings_.memory_bytes / 4);
    settings_.memory_bytes -=
        std::min(simplified.copied_bytes + kBytesPerPartItem * items + scratch,
                 settings_.memory_bytes - std::min(settings_.memory_bytes, kBytesAlwaysLeft));
    monitor_.count(Counter::eliminated_variables,
                   std::ranges::count(simplified.network.sizes, 1) - fixed);
    return simplified;
  }

  /// Improves the part's order for as long as that pays, with at most `ordering_work`, and plans
  /// a sum of at most `sum_work`. It gives up early on an order that cannot get there.
  std::optional<SumProgram> plan(SumPart& part, double ordering_work, double sum_work) {
    const Hypergraph shape = hypergraph_of(part.network);
    const Work before = effort_.spent();
    OrderSearch orders(shape, settings_.seed + (part.order.empty() ? 0 : 1), effort_, part.order);
    double& spent = part.ordering_work;
    spent += static_cast<double>(effort_.spent() - before + 1);
    for (; settings_.order.empty() && !effort_.stopped(); spent *= 2) {
      const double work = rough_sum_work(orders.best(), wants_marginals_);
      const double doublings = std::log2(ordering_work / spent);
      const bool is_hopeless = spent >= kSeasonedOrderingWork &&
                               std::log2(work / sum_work) > kBitsPerDoubling * doublings;
      if (doublings < 0.5 || is_hopeless) break;
      if (1.5 * spent >= settings_.tuning.sum_ordering_share * work)
        break;  // the next round would double it
      orders.improve(static_cast<Work>(std::min(spent, ordering_work - spent)) + 1,
                     *settings_.crew);
    }
    if (effort_.stopped()) return {};
    part.order = orders.best().variables;
    part.rough_work = rough_sum_work(orders.best(), wants_marginals_);
    last_width_ = orders.best().width;
    return plan_sum(
        shape, orders.best(), wants_marginals_,
        {static_cast<double>(settings_.memory_bytes), sum_work, settings_.order.empty()}, effort_);
  }

  /// False if it was cut short.
  bool sum_exactly(const SumPart& part, const SumProgram& program, bool is_last) {
    monitor_.count_peak(Counter::width, last_width_);
    // The pace is taken after the first cases, which also touch the memory.
    const double warming = settings_.threads;
    Stopwatch warm;
    const auto on_case = [&](double log_sum, double finished) {
      if (is_last) monitor_.report_lower(log_done_ + log_sum - rounding_of(log_sum));
      if (finished == warming) warm = {};
      if (!settings_.time_limit || finished < 4 * warming) return true;
      const double seconds = warm.seconds();
      return seconds < kTimeToJudgePace * seconds_left() ||
             seconds * (program.cases - finished) / (finished - warming) <
                 kLostCause * seconds_left();
    };
    ExactSum sum = exact_sum(part.network, program, settings_, monitor_, on_case);
    if (!sum.is_complete) return false;
    has_conditioned_ |= !program.cutset.empty();
    log_done_ += sum.log_sum;
    take_marginals(part, std::move(sum.marginals));
    return true;
  }

  /// False if that is no way to the part's marginals.
  bool sum_with_pruning(SumPart& part) {
    if (!wants_marginals_ || !settings_.simplify) return false;
    if (part.rough_work == HUGE_VAL) plan(part, 0, 0);  // a first order, which sets the budget
    const auto summer = [&](SumPart& pruned, double work, double& unheard) {
      const std::optional<SumProgram> program = plan(pruned, work, work);
      if (!program) return std::optional<ExactSum>();
      unheard += program->work;
      monitor_.count(Counter::subproblems, 1);
      monitor_.count_peak(Counter::width, last_width_);
      ExactSum sum = exact_sum(pruned.network, *program, settings_, monitor_);
      return sum.is_complete ? std::optional(std::move(sum)) : std::nullopt;
    };
    const double budget = kPruningShare * std::min(part.rough_work, work_left());
    ExactSum sum =
        sum_by_pruning(part.network, budget, settings_.memory_bytes / 4, summer, effort_);
    if (sum.is_complete) {
      log_done_ += sum.log_sum;
      take_marginals(part, std::move(sum.marginals));
    } else if (sum.log_sum != -HUGE_VAL && open_.size() == 1) {
      monitor_.report_lower(log_done_ + sum.log_sum - rounding_of(sum.log_sum));
      monitor_.report_upper(log_done_ + sum.log_sum + rounding_of(sum.log_sum));
    }
    return sum.is_complete;
  }

  void take_marginals(const SumPart& part, std::vector<std::vector<double>> marginals) {
    for (int i = 0; i < marginals.size(); ++i)
      marginals_[part.variables[i]] = std::move(marginals[i]);
  }

  void sum_quick_parts() {
    std::ranges::stable_sort(open_, {}, [](const SumPart& part) { return part.variables.size(); });
    double allowance =
        std::min(settings_.tuning.sum_work_before_bounds, kOrderingTimeShare * work_left());
    double summing = allowance * settings_.threads;
    for (SumPart& part : open_) {
      if (is_zero() || allowance <= 0 || !goes_on()) break;
      const Work before = effort_.spent();
      const std::optional<SumProgram> program = plan(part, allowance, summing);
      allowance -= static_cast<double>(effort_.spent() - before);
      if (!program || !sum_exactly(part, *program, false)) continue;
      summing -= program->work;
      part = {};
    }
    std::erase_if(open_, [](const SumPart& part) { return part.variables.empty(); });
  }

  double first_bounds_work() const {
    double exact_work = settings_.tuning.sum_work_before_bounds;
    for (const SumPart& part : open_) exact_work += part.rough_work / settings_.threads;
    return std::min(settings_.tuning.sum_first_bounds_share * std::min(exact_work, work_left()),
                    settings_.tuning.sum_work_before_bounds);
  }

  /// The smallest part is first, and once one is out of reach the answer cannot be exact.
  void sum_long_parts() {
    std::ranges::reverse(open_);
    release_free_memory();  // of the first bounds
    while (!is_decided() && goes_on()) {
      monitor_.announce("bucket", "the run was stopped before the sum was complete");
      if (!sum_with_pruning(open_.back())) {
        const std::optional<SumProgram> program =
            plan(open_.back(), kOrderingTimeShare * work_left(),
                 kOptimism * work_left() * settings_.threads);
        if (!program || !sum_exactly(open_.back(), *program, open_.size() == 1)) break;
      }
      open_.pop_back();
    }
    if (is_decided() || !goes_on()) return;
    monitor_.count_peak(Counter::width, last_width_);
    monitor_.announce(
        "mini-bucket",
        fmt::format("at width {}, within the memory limit, the exact sum would take {}",
                    last_width_,
                    settings_.time_limit ? "more than the time limit"
                                         : "more than an hour; a longer time limit would try it"));
    tighten_bounds(settings_.time_limit ? HUGE_VAL : kLastBoundsWork);
  }

  void tighten_bounds(double work) {
    if (!wants_bounds_) return;
    SumPart whole = joined(open_);
    whole.network.log_constant = log_done_;
    BoundedSumRequest request{
        .wants_marginals = wants_marginals_, .order = whole.order, .find_assignment = finder_};
    if (work != HUGE_VAL) request.budget = static_cast<Work>(work);
    SumEstimate estimate = bounded_sum(whole.network, request, settings_, monitor_);
    if (estimate.log_upper == -HUGE_VAL) log_done_ = -HUGE_VAL;
    // A later run that was cut short may know less than the first.
    const bool is_better = estimate.log_upper <= estimate_upper_;
    estimate_upper_ = std::min(estimate_upper_, estimate.log_upper);
    if (estimate.log_sum && (is_better || !log_estimate_)) log_estimate_ = estimate.log_sum;
    if (estimate.marginals.empty() || (has_estimated_marginals_ && !is_better)) return;
    take_marginals(whole, std::move(estimate.marginals));
    has_estimated_marginals_ = true;
  }

  SumResult conclude() {
    if (is_decided()) {
      monitor_.announce("bucket", is_zero()          ? "every assignment has a factor of zero"
                                  : has_conditioned_ ? "its tables fit, for each case of a cutset"
                                                     : "its tables fit");
    }
    SumResult result = monitor_.result();
    if (is_decided()) {
      result.status = is_zero() ? SumStatus::infeasible : SumStatus::exact;
      result.log_sum = result.log_lower = result.log_upper = log_done_;
    } else if (log_estimate_) {
      result.log_sum = std::min(std::max(*log_estimate_, result.log_lower), result.log_upper);
    }
    return result;
  }

  const bool wants_marginals_;
  const AssignmentFinder& finder_;
  Settings settings_;
  const Stopwatch& stopwatch_;
  SumMonitor& monitor_;
  Effort effort_;

  std::vector<SumPart> open_;
  double log_done_ = 0;  // of the constant and of the parts that are summed
  std::vector<std::vector<double>> marginals_;
  int last_width_ = 0;  // of the part that was last planned
  bool wants_bounds_ = true;
  bool has_conditioned_ = false;
  std::optional<double> log_estimate_;
  double estimate_upper_ = HUGE_VAL;  // the bound of the run that gave the estimates
  bool has_estimated_marginals_ = false;
};

}  // namespace

SumResult answer_sum(FactorNetwork network, bool wants_marginals, const AssignmentFinder& finder,
                     Settings settings, const Stopwatch& stopwatch, SumMonitor& monitor,
                     bool wants_bounds) {
  settings.crew = crew_for(settings);
  return SumPolicy(wants_marginals, finder, settings, stopwatch, monitor)
      .run(std::move(network), wants_bounds);
}

}  // namespace arbopt
