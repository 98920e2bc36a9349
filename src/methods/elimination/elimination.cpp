#include "methods/elimination/elimination.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "eliminate/bucket_tree.hpp"
#include "eliminate/exact.hpp"
#include "structure/ordering.hpp"

namespace arbopt {
namespace {

/// What is spent on the hope of an order that fits, before refusing.
constexpr double kWorkBeforeRefusing = 3e8;
/// No search for an order gains more than this factor.
constexpr double kHopelessExcess = 1e7;

template <class Algebra>
void order_and_eliminate(const BasicNetwork<Algebra>& network, const Settings& settings,
                         BasicMonitor<typename Algebra::Value>& monitor, Steps steps) {
  const Hypergraph shape = without_fixed_variables(hypergraph_of(network));
  Effort effort(monitor);
  OrderSearch orders(shape, settings.seed, effort);
  const auto memory = static_cast<double>(settings.memory_bytes);
  while (!effort.stopped()) {
    const Ordering& ordering = orders.best();
    const EliminationCost cost =
        predict_elimination(network, ordering.variables, monitor.upper_bound(), settings.tuning,
                            steps, Effort(monitor));
    if (!monitor.spend(0)) return;
    const auto spent = static_cast<double>(effort.spent());
    const bool fits = cost.bytes <= memory;
    if (fits && spent >= cost.work / 3) {
      eliminate(network, ordering.variables, settings, monitor, steps);
      return;
    }
    if (!fits && (spent >= kWorkBeforeRefusing || cost.bytes > kHopelessExcess * memory)) {
      throw Error(fmt::format(
          "--method {} needs {} of memory at width {}, and the limit leaves {}; these methods keep "
          "within any limit: auto, hbfs, btd, and-or --bound mini-bucket",
          steps == Steps::buckets ? "bucket" : "cluster-tree", describe_bytes(cost.bytes),
          ordering.width, describe_bytes(memory)));
    }
    const Work budget = effort.spent() + 1;
    orders.improve(budget);
    // A search that sees nothing left to gain stops short, and must not keep this loop turning.
    effort.spend(std::max<Work>(2 * budget - effort.spent(), 0));
  }
}

}  // namespace

template <class Algebra>
void bucket_elimination(const BasicNetwork<Algebra>& network, const Settings& settings,
                        BasicMonitor<typename Algebra::Value>& monitor) {
  order_and_eliminate(network, settings, monitor, Steps::buckets);
}

template <class Algebra>
void cluster_tree_elimination(const BasicNetwork<Algebra>& network, const Settings& settings,
                              BasicMonitor<typename Algebra::Value>& monitor) {
  order_and_eliminate(network, settings, monitor, Steps::clusters);
}

#define ARBOPT_INSTANTIATE(Algebra)                                                     \
  template void bucket_elimination(const BasicNetwork<Algebra>&, const Settings&,       \
                                   BasicMonitor<Algebra::Value>&);                      \
  template void cluster_tree_elimination(const BasicNetwork<Algebra>&, const Settings&, \
                                         BasicMonitor<Algebra::Value>&);
ARBOPT_INSTANTIATE(SumAlgebra)
ARBOPT_INSTANTIATE(MaxAlgebra)
ARBOPT_INSTANTIATE(LexAlgebra)
#undef ARBOPT_INSTANTIATE

}  // namespace arbopt
