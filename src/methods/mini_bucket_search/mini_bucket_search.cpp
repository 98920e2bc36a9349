#include "methods/mini_bucket_search/mini_bucket_search.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <memory>
#include <optional>

#include "eliminate/exact.hpp"
#include "methods/mini_bucket_search/and_or_search.hpp"
#include "methods/mini_bucket_search/beam_search.hpp"
#include "methods/mini_bucket_search/bound_builder.hpp"
#include "methods/mini_bucket_search/or_search.hpp"
#include "structure/ordering.hpp"

namespace arbopt {
namespace {

/// The first round's budget, for each variable and each of its occurrences.
constexpr double kFirstBudget = 300;
// Multiples of the search's budget: for orders that no longer gain, and to finish a search.
constexpr double kLeastOrderWork = 0.15;
constexpr double kOvertimeWork = 20;
// Shares of the memory. The maps of cost shifting can be as large as the regions.
constexpr double kRegionMemory = 0.06;
constexpr double kTableMemory = 0.65;
/// Enough for the tables of the next two rounds.
constexpr std::size_t kHeadroom = 16;
/// Tables are built again for an order that is better by this many bits.
constexpr double kBitsWorthRebuilding = 1;
constexpr double kBitsOfProgress = 0.3;
/// What is spent on the hope of an order under which a given i-bound fits.
constexpr Work kWorkBeforeRefusing = 300'000'000;

enum class Search { depth_first, and_or };

class Rounds {
 public:
  Rounds(const Network& network, const Settings& settings, Monitor& monitor, Search search,
         std::vector<int> order)
      : settings_(settings),
        monitor_(monitor),
        search_(search),
        effort_(monitor),
        shape_(without_fixed_variables(hypergraph_of(network))),
        orders_(shape_, settings.seed, effort_,
                settings.order.empty() ? std::move(order) : std::vector(settings.order)),
        builder_(network, settings_, {memory(kRegionMemory), memory(kTableMemory), kHeadroom},
                 monitor, effort_) {
    settings_.crew = crew_for(settings);
  }

  void run() {
    const std::size_t size = shape_.scopes.item_count() + shape_.sizes.size() + 1;
    for (budget_ = kFirstBudget * static_cast<double>(size); !effort_.stopped();
         budget_ = std::min(budget_ * tuning_.round_growth, 1e15)) {
      if (settings_.order.empty()) improve_order();
      if (!tree_bits_ || orders_.best().cell_bits < *tree_bits_ - kBitsWorthRebuilding)
        plant_tree();
      if (effort_.stopped()) return;
      if (builder_.could_tighten(table_work())) tighten_bound();
      if (effort_.stopped() || (builder_.bound() && search(*builder_.bound()))) return;
    }
  }

 private:
  Work work(double share) const { return static_cast<Work>(share * budget_); }
  double table_work() const { return tuning_.round_tables * budget_; }
  std::size_t memory(double share) const {
    return static_cast<std::size_t>(share * static_cast<double>(settings_.memory_bytes));
  }

  /// A search for orders that has stopped gaining gets an ever smaller part of each round.
  void improve_order() {
    const double before = orders_.best().cell_bits;
    orders_.improve(work(order_work_), *settings_.crew);
    const bool has_gained = orders_.best().cell_bits < before - kBitsOfProgress;
    order_work_ = has_gained ? tuning_.round_ordering : std::max(order_work_ / 2, kLeastOrderWork);
  }

  /// They refer to the bound.
  void drop_searches() {
    and_or_.reset();
    or_search_.reset();
  }

  void plant_tree() {
    drop_searches();
    if (effort_.stopped() || !effort_.spend(400 * Work{shape_.variable_count()})) return;
    tree_bits_ = orders_.best().cell_bits;
    builder_.plant(shape_, orders_.best().variables);
  }

  void tighten_bound() {
    drop_searches();
    const auto built = builder_.build(
        work(tuning_.round_shifting), table_work(),
        [&](const MiniBucketPlan& plan) { return !settings_.i_bound || is_time_to_build(plan); });
    if (!built) return;
    table_bytes_ =
        std::clamp(static_cast<std::size_t>(built->bytes()), table_bytes_, memory(kTableMemory));
    monitor_.count_peak(Counter::i_bound, built->i_bound);
  }

  /// Tables of a given i-bound wait until the order has had as much work as they will take.
  bool is_time_to_build(const MiniBucketPlan& plan) const {
    const auto room = static_cast<double>(memory(kTableMemory));
    if (plan.bytes() <= room) return plan.work() <= 4 * table_work();
    if (work(tuning_.round_ordering) < kWorkBeforeRefusing / 3) return false;
    throw Error(fmt::format(
        "--i-bound {} needs {} of memory for its tables, and the limit leaves them {}; without "
        "--i-bound they are fitted to the limit",
        settings_.i_bound.value_or(0), describe_bytes(plan.bytes()), describe_bytes(room)));
  }

  /// True once the problem is decided.
  bool search(const MiniBucketBound& bound) {
    if (bound.root_bound() >= bound.regions().limit(monitor_.upper_bound())) {
      monitor_.report_exhausted();
      return true;
    }
    if (search_ == Search::depth_first) {
      if (!or_search_) or_search_.emplace(bound, monitor_, effort_);
      return or_search_->run(work(1));
    }
    const std::size_t spare = memory(1 - 2 * kRegionMemory) - table_bytes_;
    if (!beam_search(bound, work(tuning_.round_beam), spare / 4, monitor_, effort_) &&
        OrSearch(bound, monitor_, effort_).run(work(tuning_.round_beam))) {
      return true;
    }
    if (effort_.stopped()) return false;
    if (!and_or_) {
      const std::size_t cache_bytes = std::min(tuning_.cache_bytes, spare / 4 * 3);
      and_or_.emplace(bound, cache_bytes, *settings_.crew, monitor_, effort_);
    }
    if (and_or_->run(work(1))) return true;
    monitor_.forecast(std::max(and_or_->work_left(), budget_));
    // New tables would undo a search that is near its end.
    for (double left = kOvertimeWork * budget_;
         left > 0 && and_or_->work_left() < left && !effort_.stopped(); left -= budget_) {
      if (and_or_->run(work(1))) return true;
    }
    return false;
  }

  Settings settings_;
  const Tuning& tuning_ = settings_.tuning;
  Monitor& monitor_;
  Search search_;
  Effort effort_;
  Hypergraph shape_;
  OrderSearch orders_;
  BoundBuilder builder_;
  double budget_ = 0;
  double order_work_ = tuning_.round_ordering;
  std::optional<double> tree_bits_;  // of the order that the tree follows
  std::size_t table_bytes_ = 0;      // the most that the tables have taken
  std::optional<OrSearch> or_search_;
  std::optional<AndOrSearch> and_or_;
};

}  // namespace

void mini_bucket_and_or(const Network& network, const Settings& settings, Monitor& monitor) {
  Rounds(network, settings, monitor, Search::and_or, {}).run();
}

Worker enter_mini_bucket_and_or(const Contest& contest, const Settings& settings) {
  Settings own = settings;
  own.crew = std::make_shared<Crew>(contest.threads, Crew::Helpers::lent);
  return [contest, own, has_leader = std::make_shared<std::atomic<bool>>()](Turn& turn) {
    if (has_leader->exchange(true)) return lend_turns(turn, *own.crew);
    Rounds(contest.network, own, turn, Search::and_or, contest.order.variables).run();
  };
}

void mini_bucket_bb(const Network& network, const Settings& settings, Monitor& monitor) {
  Rounds(network, settings, monitor, Search::depth_first, {}).run();
}

}  // namespace arbopt
