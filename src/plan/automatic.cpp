// The policy of `--method auto`, for each connected component:
//   1. A short best-first search, which is all that easy problems pay for.
//   2. Elimination, if its predicted cost is not much more than that.
//   3. Cost shifting. If it gains, what is left is simplified and starts again at 1.
//   4. All suitable methods in turns. The nearer a method's own bound comes to the best solution,
//      the larger its share of the work.
#include "plan/automatic.hpp"

#include <fmt/core.h>

#include <cmath>

#include "eliminate/exact.hpp"
#include "methods/hbfs/hbfs.hpp"
#include "methods/local/local_search.hpp"
#include "model/budget_monitor.hpp"
#include "plan/components.hpp"
#include "plan/tighten.hpp"
#include "plan/turns.hpp"
#include "search/best_first.hpp"
#include "simplify/lifting_monitor.hpp"
#include "structure/ordering.hpp"

namespace arbopt {
namespace {

constexpr int kMostTightenings = 3;

void solve_components(const Network& network, const Settings& settings, int tightenings,
                      Monitor& monitor);

/// Enough to set up a search, and to dive a few dozen times.
Work probe_budget(const Network& network) {
  Work work = 2'000'000;
  for (const CostFunction& function : network.functions) {
    work += 2000 + 10 * static_cast<Work>(function.table->entries.size());
  }
  return work;
}

double share_of(const Record& own, std::span<const Record> records, Cost upper_bound) {
  Work total = 1;
  Cost best_bound = 0;
  for (const Record& record : records) {
    total += record.work;
    if (!record.has_left) best_bound = std::max(best_bound, record.bound);
  }
  if (own.entrant->method == Method::local) {
    const double recency = static_cast<double>(own.last_solution_at) / static_cast<double>(total);
    return std::max(0.08, 0.5 * recency);
  }
  const double closeness = static_cast<double>(upper_bound - best_bound + 1) /
                           static_cast<double>(upper_bound - own.bound + 1);
  return own.entrant->share * std::clamp(std::pow(closeness, 4), 0.04, 1.0);
}

void run_in_turns(const Network& network, const Ordering& order, Work probe,
                  const Settings& settings, Monitor& monitor) {
  Settings single = settings;
  single.threads = 1;
  single.memory_bytes = settings.memory_bytes / 8;
  Frontier frontier({{network.constant}}, single.memory_bytes);
  std::vector<Entrant> entrants = {
      {Method::hbfs, "of the methods taking turns, its bound rose fastest",
       [&](Monitor& turn) { search_frontier(network, EngineOptions(single), frontier, turn); }, 0,
       1, settings.threads},
      {Method::local, "it improves the best solution",
       [&](Monitor& turn) { local_search(network, single, turn); }, probe}};
  (void)order;
  take_turns(entrants, share_of, settings.threads, monitor);
}

void solve_connected(const Network& network, const Settings& settings, int tightenings,
                     Monitor& monitor) {
  const Work probe = probe_budget(network);
  monitor.announce(name_of(Method::hbfs),
                   tightenings == 0
                       ? "a short search was enough"
                       : "after cost shifting had raised the bound, a short search was enough");
  BudgetMonitor probing(monitor, probe);
  search_alone(network, EngineOptions(settings), probing);
  if (!monitor.spend(0)) return;

  const Ordering order =
      find_ordering(hypergraph_of(network), probe / 8, settings.seed, Effort(monitor));
  if (order.cell_bits < std::log2(100 * probe)) {
    const auto [work, bytes] =
        predict_elimination(network, order.variables, monitor.upper_bound(), settings.tuning);
    if (work < 10 * static_cast<double>(probe) &&
        bytes < static_cast<double>(settings.memory_bytes)) {
      monitor.announce(name_of(Method::bucket),
                       fmt::format("at width {}, its tables were predicted to take only {}",
                                   order.width, describe_bytes(bytes)));
      return eliminate(network, order.variables, settings, monitor);
    }
  }

  monitor.announce(name_of(Method::hbfs), "cost shifting at its root closed the gap");
  if (auto tightened = tightenings < kMostTightenings
                           ? tighten(network, probing.bound(), settings, monitor)
                           : std::nullopt) {
    Simplified simplified(tightened->network);
    simplified.restrict_to(std::move(tightened->possible));
    simplified.reduce(monitor);
    LiftingMonitor lifting(simplified, monitor);
    return solve_components(simplified.network(), settings, tightenings + 1, lifting);
  }
  if (monitor.spend(0)) run_in_turns(network, order, probe, settings, monitor);
}

void solve_components(const Network& network, const Settings& settings, int tightenings,
                      Monitor& monitor) {
  const auto solve = [&](const Network& component, Monitor& own) {
    solve_connected(component, settings, tightenings, own);
  };
  solve_by_components(network, solve, monitor);
}

}  // namespace

void solve_automatically(const Network& network, const Settings& settings, Monitor& monitor) {
  if (network.constraints.empty()) return solve_components(network, settings, 0, monitor);
  monitor.announce(name_of(Method::hbfs), "it has propagators for the constraints");
  hbfs(network, settings, monitor);
}

}  // namespace arbopt
