#include "methods/best_first/best_first.hpp"

#include <cmath>

#include "eliminate/bucket_tree.hpp"
#include "methods/best_first/stream_guide.hpp"
#include "methods/best_first/table_guide.hpp"

namespace arbopt {
namespace {

/// What a cell of a message costs as a stream, with its share of the combinations before it.
constexpr std::size_t kStreamBytesPerCell = 256;
/// Beyond this, exact streams are not even tried.
constexpr double kMostStreamBits = 100;
/// A projection gets the order that never repeats, if that is small or not much larger.
constexpr double kSmallOrderBits = 22;
constexpr double kAffordableExtraBits = 3;

}  // namespace

template <class Algebra>
std::vector<BestFirstPlan> best_first_plans(const BasicNetwork<Algebra>& network,
                                            const std::vector<bool>& kept, const Settings& settings,
                                            BasicMonitor<typename Algebra::Value>& monitor) {
  const bool precompute = settings.precompute;
  const Hypergraph shape =
      precompute ? without_fixed_variables(hypergraph_of(network)) : hypergraph_of(network);
  const SearchOrder free = free_order(shape, kept, settings, Effort(monitor));
  std::vector orders = {kept_last_order(shape, kept, free, settings.seed, Effort(monitor))};
  if (orders[0].cell_bits > std::max(kSmallOrderBits, free.cell_bits + kAffordableExtraBits)) {
    orders.insert(orders.begin(), free);
  }

  Meter meter(monitor);
  const std::size_t cell_bytes =
      precompute ? cell_bytes_below(monitor.upper_bound(), settings.tuning) : kStreamBytesPerCell;
  const double half_memory = static_cast<double>(settings.memory_bytes) / 2;
  std::vector<BestFirstPlan> plans;
  for (const SearchOrder& order : orders) {
    if (settings.i_bound) {
      plans.push_back({order, {.variables = *settings.i_bound}, precompute});
      continue;
    }
    const TableFit fit =
        fit_tables(shape, order.elimination, cell_bytes, half_memory, HUGE_VAL, meter);
    // Streams seldom need most of their tuples, so they get their chance even if all would not fit.
    if (!precompute && !fit.is_exact && order.cell_bits < kMostStreamBits) plans.push_back({order});
    plans.push_back({order, fit.limit, precompute});
  }
  return plans;
}

template <class Algebra>
BestFirstSearch<Algebra>::BestFirstSearch(const BasicNetwork<Algebra>& network,
                                          const BestFirstPlan& plan, const Value& ceiling,
                                          typename OrderedSearch<Algebra>::IsKnown is_known,
                                          const Settings& settings, BasicMonitor<Value>& monitor)
    : monitor_(monitor),
      room_(settings.memory_bytes),
      meter_(monitor),
      guide_(plan.precompute ? table_guide(network, plan.order.elimination, plan.limit, ceiling,
                                           settings, room_, meter_, monitor)
                             : stream_guide(network, plan.order.elimination, plan.limit, ceiling,
                                            room_, meter_)),
      search_(*guide_, network.sizes, plan.order.decisive, std::move(is_known), room_, meter_) {
  monitor.count_peak(Counter::width, plan.order.width);
}

template <class Algebra>
auto BestFirstSearch<Algebra>::next(const Value& ceiling) -> std::optional<Value> {
  try {
    const std::optional<Value> cost = search_.next(ceiling);
    count_effort();
    return cost;
  } catch (...) {
    count_effort();
    throw;
  }
}

template <class Algebra>
void BestFirstSearch<Algebra>::count_effort() {
  monitor_.count(Counter::nodes, search_.take_expansions());
  monitor_.count(Counter::tuples, guide_->take_tuple_count());
}

template <class Algebra>
void best_first(const BasicNetwork<Algebra>& network, const Settings& settings,
                BasicMonitor<typename Algebra::Value>& monitor) {
  const auto nothing_is_known = [](const Assignment&) { return false; };
  const std::vector<bool> kept(network.sizes.size(), true);
  std::optional<BestFirstSearch<Algebra>> search;
  try {
    for (const BestFirstPlan& plan : best_first_plans(network, kept, settings, monitor)) {
      try {
        search.emplace(network, plan, monitor.upper_bound(), nothing_is_known, settings, monitor);
        const auto cost = search->next(monitor.upper_bound());
        if (cost) monitor.report_solution(search->assignment(), *cost);
        return monitor.report_exhausted();
      } catch (const OutOfRoom&) {
        if (search) monitor.report_bound(search->bound());
      }
    }
    monitor.announce(name_of(Method::best_first),
                     "it was asked for, and stopped because it outgrew the memory limit");
  } catch (const Stopped&) {
    if (search) monitor.report_bound(search->bound());
  }
}

#define ARBOPT_BEST_FIRST(A)                                                                       \
  template std::vector<BestFirstPlan> best_first_plans(                                            \
      const BasicNetwork<A>&, const std::vector<bool>&, const Settings&, BasicMonitor<A::Value>&); \
  template class BestFirstSearch<A>;                                                               \
  template void best_first(const BasicNetwork<A>&, const Settings&, BasicMonitor<A::Value>&);
ARBOPT_BEST_FIRST(SumAlgebra)
ARBOPT_BEST_FIRST(MaxAlgebra)
ARBOPT_BEST_FIRST(LexAlgebra)

}  // namespace arbopt
