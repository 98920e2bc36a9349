#include "counting/count_network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <new>
#include <numeric>

#include "counting/count_bounds.hpp"
#include "counting/count_elimination.hpp"
#include "counting/count_search.hpp"
#include "counting/narrowing.hpp"
#include "counting/sparse_elimination.hpp"
#include "run/crew.hpp"
#include "structure/ordering.hpp"

namespace arbopt {
namespace {

constexpr Work kTurnGrowth = 4;
constexpr Work kLeastTurnWork = 1'000'000;
/// Bounds matter only to a run that is stopped, so they get this fraction of a turn.
constexpr Work kBoundsDivisor = 8;
/// Each thread has its own cache, so where more parts than this recur they would repeat each other.
constexpr double kMostSharedHitRate = 0.5;
constexpr std::size_t kCubesPerThread = 16;

class NetworkCount {
 public:
  NetworkCount(CountedNetwork counted, const CountPolicy& policy, const Settings& settings,
               const Stopwatch& stopwatch, SumMonitor& monitor)
      : counted_(std::move(counted)),
        policy_(policy),
        settings_(settings),
        stopwatch_(stopwatch),
        monitor_(monitor),
        effort_(monitor) {}

  /// Throws Stopped or std::bad_alloc.
  Natural run() {
    std::vector<Natural> factors;
    if (!narrow(counted_, factors, settings_, monitor_)) return 0;
    factor_ = product_of(factors, effort_);
    if (counted_.network.sizes.empty()) return counted_.target() == 0 ? factor_ : 0;
    double log_assignments = 0;
    for (int variable = 0; variable < counted_.network.variable_count(); ++variable) {
      log_assignments += std::log(counted_.weight(variable));
      all_bits_ += std::log2(counted_.network.sizes[variable]);
    }
    monitor_.report_upper(log_of(factor_) + log_assignments);
    return factor_ * take_turns();
  }

 private:
  Natural take_turns() {
    Hypergraph shape = hypergraph_of(counted_.network);
    for (const NativeConstraint& constraint : counted_.network.constraints)
      shape.scopes.push_back(constraint.scope);
    OrderSearch orders(shape, settings_.seed, effort_, counted_.order);
    if (counted_.order.empty()) orders.improve(policy_.brief_work / 2);
    follow(orders.best());

    for (Work budget = policy_.brief_work;;
         budget = std::max(kTurnGrowth * budget, kLeastTurnWork)) {
      if (tables_ && (settings_.method == Method::bucket ||
                      policy_.turn_share * table_work_ <= static_cast<double>(budget))) {
        return eliminate_tables();
      }
      if (std::optional<Natural> count = search_for(budget)) return std::move(*count);
      if (std::optional<Natural> count = eliminate_sparsely(std::max(budget, kLeastTurnWork)))
        return std::move(*count);
      if (budget != policy_.brief_work) report_bounds(budget / kBoundsDivisor);
      if (counted_.order.empty() && order_.cell_bits < policy_.most_table_bits) {
        orders.improve(budget / 2);
        if (orders.best().cell_bits < order_.cell_bits) follow(orders.best());
      }
      if (budget != policy_.brief_work && !tables_ && !sparse_ && settings_.threads > 1 &&
          search_->hit_rate() < kMostSharedHitRate) {
        return search_in_threads();
      }
    }
  }

  /// Plans both kinds of elimination.
  void follow(const Ordering& order) {
    if (effort_.stopped()) throw Stopped();
    order_ = order;
    if (!counted_.network.constraints.empty()) return;
    tables_.reset();
    if (order_.message_bits < policy_.most_table_bits) {
      const EliminationCost cost = tables_.emplace(counted_, order_.variables, effort_).predict();
      table_work_ = cost.work / settings_.threads;
      if (cost.bytes > static_cast<double>(settings_.memory_bytes)) tables_.reset();
    }
    has_sparse_plan_ = order_.cell_bits > policy_.sparse_share * all_bits_;
  }

  Natural eliminate_tables() {
    search_.reset();
    monitor_.announce("bucket", fmt::format("its tables of width {} fit", order_.width));
    monitor_.count_peak(Counter::width, order_.width);
    return tables_->run(settings_, monitor_);
  }

  /// Beside the order with the fewest cells it weighs that of the model, which often follows the
  /// constraints, so that they leave fewer tuples.
  void plan_sparse_elimination() {
    has_sparse_plan_ = true;
    sparse_.reset();
    std::vector<int> as_given(order_.variables.size());
    std::iota(as_given.begin(), as_given.end(), 0);
    double fewest = HUGE_VAL;
    for (const std::vector<int>* order : {&order_.variables, &as_given}) {
      auto plan = std::make_unique<SparseElimination>(counted_, *order, effort_);
      const double tuples = plan->may_fit() ? plan->expected_tuples(effort_) : HUGE_VAL;
      if (tuples < fewest) sparse_ = std::move(plan);
      fewest = std::min(fewest, tuples);
      if (!counted_.order.empty()) break;
    }
  }

  std::optional<Natural> eliminate_sparsely(Work budget) {
    if (!has_sparse_plan_) plan_sparse_elimination();
    if (!sparse_) return {};
    monitor_.announce("bucket", "its tables list only the tuples that nothing forbids");
    std::optional<Natural> count = sparse_->run(budget, settings_.memory_bytes / 3, monitor_);
    if (!sparse_->may_fit()) sparse_.reset();
    return count;
  }

  void report_bounds(Work budget) {
    Settings share = settings_;
    share.memory_bytes /= 3;
    const auto [lower, upper] = bound_count(counted_, order_.variables, budget, share, stopwatch_);
    monitor_.report_lower(log_of(factor_) + lower);
    monitor_.report_upper(log_of(factor_) + upper);
  }

  std::unique_ptr<CountSearch> new_search(const Settings& settings) {
    const bool follows_order =
        !counted_.order.empty() || order_.cell_bits <= policy_.narrow_share * all_bits_;
    const auto order = follows_order ? order_.variables : std::vector<int>();
    return std::make_unique<CountSearch>(counted_, order, settings, monitor_);
  }

  void announce_search() {
    monitor_.announce("and-or", counted_.network.constraints.empty()
                                    ? fmt::format("tables of width {} are too dear", order_.width)
                                    : "its constraints have propagators");
  }

  void report_found(const Natural& found) {
    monitor_.report_lower(log_of(factor_) + log_of(found));
  }

  std::optional<Natural> search_for(Work budget) {
    announce_search();
    if (!search_) search_ = new_search(settings_);
    PartialCount count = search_->count({}, budget);
    if (count.is_complete) return std::move(count.found);
    report_found(count.found);
    if (!monitor_.spend(0)) throw Stopped();
    if (search_->is_spent() && !tables_ && !sparse_ && has_sparse_plan_) throw std::bad_alloc();
    return {};
  }

  Natural search_in_threads() {
    announce_search();
    const std::vector<Cube> cubes = search_->cubes(kCubesPerThread * settings_.threads);
    search_.reset();
    Settings share = settings_;
    share.memory_bytes /= settings_.threads;
    std::atomic<std::size_t> next = 0;
    std::mutex mutex;
    Natural sum = 0;
    std::size_t finished = 0;
    const auto work_off_cubes = [&](int /*task*/) {
      std::unique_ptr<CountSearch> search;
      for (std::size_t cube = next++; cube < cubes.size(); cube = next++) {
        if (!search) search = new_search(share);
        const PartialCount count = search->count(cubes[cube]);
        const std::lock_guard lock(mutex);
        report_found(sum += count.found);
        if (!count.is_complete) break;
        ++finished;
      }
      return Work{0};
    };
    crew_for(settings_)->share(settings_.threads, work_off_cubes, effort_);
    if (finished == cubes.size()) return sum;
    if (monitor_.spend(0)) throw std::bad_alloc();
    throw Stopped();
  }

  CountedNetwork counted_;
  const CountPolicy& policy_;
  const Settings& settings_;
  const Stopwatch& stopwatch_;
  SumMonitor& monitor_;
  Effort effort_;
  Natural factor_;  ///< of the variables that narrowing has taken out
  Ordering order_;
  double all_bits_ = 0;                     ///< of all assignments
  std::optional<CountElimination> tables_;  ///< if they fit
  double table_work_ = 0;                   ///< for each thread
  std::unique_ptr<SparseElimination> sparse_;
  bool has_sparse_plan_ = true;  ///< or needs none for the current order
  std::unique_ptr<CountSearch> search_;
};

}  // namespace

std::optional<ExactCount> count_network(CountedNetwork counted, const CountPolicy& policy,
                                        const Settings& settings, const Stopwatch& stopwatch,
                                        SumMonitor& monitor) {
  try {
    const Natural count =
        NetworkCount(std::move(counted), policy, settings, stopwatch, monitor).run();
    return ExactCount{count.str(), log_of(count)};
  } catch (const Stopped&) {
    return {};
  } catch (const std::bad_alloc&) {
    monitor.announce("and-or", "it stopped at the limit of its memory or of its depth");
    return {};
  }
}

}  // namespace arbopt
