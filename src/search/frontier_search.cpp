#include "search/frontier_search.hpp"

#include <algorithm>

#include "search/depth_first.hpp"
#include "search/forecaster.hpp"
#include "util/assertion.hpp"

namespace arbopt {
namespace {

/// Keeps replayed decisions between 5 and 10% of the nodes.
std::int64_t next_limit(std::int64_t limit, std::int64_t longest, const DepthFirstSearch& search) {
  if (search.replayed_decisions() * 10 > search.nodes()) return std::min(limit * 2, longest);
  if (search.replayed_decisions() * 20 < search.nodes())
    return std::max<std::int64_t>(limit / 2, 1);
  return limit;
}

}  // namespace

void search_frontier(const Network& network, const EngineOptions& options, Frontier& frontier,
                     Monitor& outer, Forecasts forecasts) {
  constexpr Work kIdleWork = 500'000;
  Forecaster monitor(outer);
  DepthFirstSearch search(network, options, monitor);
  std::vector<Subproblem> left;
  for (std::int64_t limit = 1;; limit = next_limit(limit, options.tuning.longest_dive, search)) {
    const Cost bound = frontier.bound();
    monitor.report_bound(bound);
    if (bound >= monitor.upper_bound() || search.stopped()) return;
    const auto loan = frontier.borrow(monitor.upper_bound());
    if (!loan) {
      if (!monitor.spend(kIdleWork)) return;
      continue;
    }
    search.explore(**loan, limit, left);
    // The global bound must never fall.
    ARBOPT_ASSERT(std::ranges::all_of(
        left, [&](const Subproblem& part) { return part.bound >= (*loan)->bound; }));
    frontier.give_back(*loan, left);
    if (forecasts == Forecasts::some && !search.stopped()) monitor.update(search, frontier);
  }
}

void search_alone(const Network& network, const EngineOptions& options, Monitor& monitor) {
  Frontier frontier({{network.constant}}, options.memory_bytes / 4);
  search_frontier(network, options, frontier, monitor);
}

}  // namespace arbopt
