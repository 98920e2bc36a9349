#include "counting/count_network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <new>

#include "counting/count_bounds.hpp"
#include "counting/count_search.hpp"
#include "counting/decimal_digits.hpp"
#include "counting/elimination_plans.hpp"
#include "counting/narrowing.hpp"
#include "run/crew.hpp"

namespace arbopt {
namespace {

constexpr Work kTurnGrowth = 4;
constexpr Work kLeastTurnWork = 1'000'000;
/// Bounds matter only to a run that is stopped, so they get this fraction of a turn.
constexpr Work kBoundsDivisor = 8;
/// When memory has ended all else, they get as much as so many first turns.
constexpr Work kLastBoundsTurns = 100;
/// Each thread has its own cache, so where more parts than this recur they would repeat each other.
constexpr double kMostSharedHitRate = 0.5;
constexpr std::size_t kCubesPerThread = 16;

class NetworkCount {
 public:
  NetworkCount(CountedNetwork counted, const Settings& settings, const Stopwatch& stopwatch,
               SumMonitor& monitor)
      : counted_(std::move(counted)),
        settings_(settings),
        stopwatch_(stopwatch),
        monitor_(monitor),
        effort_(monitor) {}

  /// Throws Stopped or std::bad_alloc.
  Natural run() {
    std::vector<Natural> factors;
    monitor_.announce("bucket", "propagation and the choice of an order come first");
    const bool is_possible = narrow(counted_, factors, settings_, monitor_);
    if (!is_possible || counted_.network.sizes.empty())
      monitor_.announce("bucket", "propagation leaves nothing to choose");
    if (!is_possible) return 0;
    factor_ = product_of(factors, effort_);
    if (counted_.network.sizes.empty()) return counted_.target() == 0 ? factor_ : 0;
    double log_assignments = 0;
    for (int variable = 0; variable < counted_.network.variable_count(); ++variable) {
      log_assignments += std::log(counted_.weight(variable));
    }
    monitor_.report_upper(log_of(factor_) + log_assignments);
    return factor_ * take_turns();
  }

 private:
  Natural take_turns() {
    // A first turn often ends before constraints could be made into tables.
    const bool plans_first = has_table_form(counted_.network) || settings_.method == Method::bucket;
    if (plans_first) make_plans();
    Work budget = settings_.tuning.count_brief_work;
    for (int turn = 0;; ++turn, budget = std::max(kTurnGrowth * budget, kLeastTurnWork)) {
      if (has_tables_for(budget)) {
        search_.reset();
        return plans_->count_on_whole_tables();
      }
      if (std::optional<Natural> count = search_for(budget)) return std::move(*count);
      if (turn == 0 && !plans_first) make_plans();
      if (plans_) {
        if (auto count = plans_->count_on_sparse_tables(std::max(budget, kLeastTurnWork)))
          return std::move(*count);
        plans_->improve_order(budget / 2);
      }
      if (turn == 0) continue;
      report_bounds(budget / kBoundsDivisor);
      if (plans_ && plans_->has_hope()) continue;
      if (search_->is_spent()) give_up();
      if (settings_.threads > 1 && search_->hit_rate() < kMostSharedHitRate)
        return search_in_threads();
    }
  }

  [[noreturn]] void give_up() {
    if (!monitor_.spend(0)) throw Stopped();
    search_.reset();
    report_bounds(kLastBoundsTurns * settings_.tuning.count_brief_work);
    throw std::bad_alloc();
  }

  void make_plans() {
    std::optional<TableForm> form = as_tables(counted_, settings_.memory_bytes / 4, effort_);
    if (form) plans_.emplace(std::move(*form), settings_, monitor_);
    search_.reset();  // the next may follow the order
  }

  bool has_tables_for(Work budget) const {
    if (!plans_ || plans_->table_work() == HUGE_VAL) return false;
    return settings_.method == Method::bucket ||
           settings_.tuning.count_turn_share * plans_->table_work() <= static_cast<double>(budget);
  }

  void report_bounds(Work budget) {
    Settings share = settings_;
    share.memory_bytes /= 3;
    const auto [lower, upper] = plans_ ? bound_count(plans_->counted(), plans_->order().variables,
                                                     budget, share, stopwatch_)
                                       : bound_count(counted_, {}, budget, share, stopwatch_);
    monitor_.report_lower(log_of(factor_) + lower);
    monitor_.report_upper(log_of(factor_) + upper);
  }

  std::unique_ptr<CountSearch> new_search(const Settings& settings) {
    std::vector<int> order = counted_.order;
    if (plans_ && plans_->breadth() <= settings_.tuning.count_narrow_share)
      order = plans_->order().variables;
    std::erase_if(order, [&](int variable) { return variable >= counted_.network.sizes.size(); });
    return std::make_unique<CountSearch>(counted_, order, settings, monitor_);
  }

  void announce_search() {
    monitor_.announce("and-or",
                      plans_ ? fmt::format("tables of width {} are too dear", plans_->order().width)
                             : "its constraints are too long for tables");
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
    if (finished < cubes.size()) give_up();
    return sum;
  }

  CountedNetwork counted_;
  const Settings& settings_;
  const Stopwatch& stopwatch_;
  SumMonitor& monitor_;
  Effort effort_;
  Natural factor_;  ///< of the variables that narrowing has taken out
  std::optional<EliminationPlans> plans_;
  std::unique_ptr<CountSearch> search_;
};

}  // namespace

std::optional<ExactCount> count_network(CountedNetwork counted, const Settings& settings,
                                        const Stopwatch& stopwatch, SumMonitor& monitor) {
  try {
    const Natural count = NetworkCount(std::move(counted), settings, stopwatch, monitor).run();
    monitor.report_lower(log_of(count));
    monitor.report_upper(log_of(count));
    Effort effort(monitor);
    return ExactCount{decimal_digits(count, effort), log_of(count)};
  } catch (const Stopped&) {
    return {};
  } catch (const std::bad_alloc&) {
    monitor.announce("and-or", "it stopped at the limit of its memory or of its depth");
    return {};
  }
}

}  // namespace arbopt
