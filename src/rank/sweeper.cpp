#include "rank/sweeper.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "methods/mini_bucket_search/bound_builder.hpp"
#include "rank/sweep_pass.hpp"
#include "structure/ordering.hpp"

namespace arbopt {
namespace {

/// For each variable and each of its occurrences: about what it takes to set tables up at all.
constexpr double kFirstTableWork = 2000;
/// Of widths and of tables. What all earlier rounds took is then a third of the last.
constexpr int kSweepGrowth = 4;
constexpr std::size_t kFirstWidth = 16;
/// Beside the work on tables. Cost shifting is only for tables that cannot be exact.
constexpr double kOrderShare = 0.5;
constexpr double kShiftingShare = 0.3;
/// An order is worth new regions if it is better by this many bits.
constexpr double kBitsWorthReplanting = 1;

}  // namespace

void Sweeper::run(const Network& network, SideCosts& side_costs, const Settings& settings,
                  Monitor& monitor) {
  Settings own = settings;
  own.i_bound.reset();
  Effort effort(monitor);
  const Hypergraph shape = without_fixed_variables(hypergraph_of(network));
  OrderSearch orders(shape, settings.seed, effort, order_);
  const std::size_t memory = settings.memory_bytes;
  BoundBuilder builder(network, own, {.regions = memory / 16, .tables = memory / 2}, monitor,
                       effort);
  const auto size = static_cast<double>(shape.scopes.item_count() + shape.sizes.size() + 1);
  double work = std::max(table_work_, kFirstTableWork * size);
  double planted_bits = HUGE_VAL;
  for (;; work *= kSweepGrowth) {
    if (kOrderShare * work > order_work_) {
      orders.improve(static_cast<Work>(kOrderShare * work));
      order_work_ = kOrderShare * work;
    }
    effort.spend_or_throw(0);
    order_ = orders.best().variables;
    if (orders.best().cell_bits < planted_bits - kBitsWorthReplanting) {
      planted_bits = orders.best().cell_bits;
      if (!builder.plant(shape, order_)) return;
    }
    const double shifting = planted_bits < std::log2(work) ? 0 : kShiftingShare * work;
    const std::optional<MiniBucketPlan> plan =
        builder.build(static_cast<Work>(shifting), work,
                      [&](const MiniBucketPlan& draft) { return draft.bytes() <= memory / 2.0; });
    if (!plan) return;
    monitor.count_peak(Counter::i_bound, plan->i_bound);
    table_work_ = plan->has_splits ? work / kSweepGrowth : work;

    const bool are_final = !plan->has_splits || kSweepGrowth * plan->bytes() > memory ||
                           work > static_cast<double>(kInfinite) / (kSweepGrowth * kSweepGrowth);
    const Work start = effort.spent();
    for (std::size_t width = kFirstWidth;; width *= kSweepGrowth) {
      const bool can_widen =
          sweep_once(network, *builder.bound(), side_costs, width, memory / 8 * 3, monitor, effort);
      effort.report();
      if (effort.stopped() || (are_final && !can_widen)) return;
      const auto spent = static_cast<double>(effort.spent() - start);
      if (!are_final && (!can_widen || kSweepGrowth * spent > work)) break;
    }
  }
}

}  // namespace arbopt
