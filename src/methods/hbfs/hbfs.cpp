#include "methods/hbfs/hbfs.hpp"

#include <limits>

#include "run/budget_monitor.hpp"
#include "run/crew.hpp"
#include "search/frontier_search.hpp"

namespace arbopt {

Worker enter_hbfs(const Contest& contest, const Settings& settings) {
  EngineOptions options(settings);
  options.memory_bytes /= contest.threads;
  return [contest, options](Turn& turn) {
    search_frontier(contest.network, options, contest.frontier, turn, Forecasts::some);
  };
}

void hbfs(const Network& network, const Settings& settings, Monitor& monitor) {
  Frontier frontier({{network.constant}}, settings.memory_bytes / 4);
  hbfs_from(frontier, network, settings, monitor);
}

void hbfs_from(Frontier& frontier, const Network& network, const Settings& settings,
               Monitor& monitor) {
  EngineOptions options(settings);
  options.memory_bytes = settings.memory_bytes / 4 * 3 / settings.threads;
  BudgetMonitor shared(monitor, std::numeric_limits<Work>::max());
  const auto work = [&](int /*worker*/) {
    try {
      search_frontier(network, options, frontier, shared);
    } catch (...) {
      shared.stop();  // or the others would wait for its subproblem for ever
      throw;
    }
    return Work{0};
  };
  Effort unheard;  // each worker listens to the monitor itself
  Crew(settings.threads).share(settings.threads, work, unheard);
}

}  // namespace arbopt
