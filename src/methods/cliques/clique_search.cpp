#include "methods/cliques/clique_search.hpp"

#include <memory>
#include <optional>

#include "bounds/cliques/clique_network.hpp"
#include "methods/hbfs/hbfs.hpp"
#include "network/footprint.hpp"
#include "run/shared_setup.hpp"
#include "search/frontier_search.hpp"

namespace arbopt {
namespace {

/// For any number of workers.
class CliqueSearch {
 public:
  CliqueSearch(const Network& network, const Settings& settings, int workers)
      : network_(network),
        options_(settings),
        frontier_({Subproblem{}}, settings.memory_bytes / workers) {
    options_.memory_bytes /= workers;
  }

  void work(Turn& turn, Forecasts forecasts) {
    const CliqueNetwork* extended = extended_.get(turn, [&](std::optional<CliqueNetwork>& made) {
      made = with_cliques(network_, turn);
      if (made) turn.count(Counter::cliques, made->cliques.size());
    });
    if (extended == nullptr) return;
    CliqueMonitor scaled(*extended, turn);
    scaled.report_bound(extended->network.constant);
    search_frontier(extended->network, options_, frontier_, scaled, forecasts);
  }

  bool has_cliques() const { return extended_.is_made(); }

 private:
  const Network& network_;
  EngineOptions options_;
  Frontier frontier_;
  SharedSetup<CliqueNetwork> extended_;
};

}  // namespace

void clique_search(const Network& network, const Settings& settings, Monitor& monitor) {
  const bool has_room = can_copy_tables(network, settings.memory_bytes);
  if (has_room) {
    Settings part = settings;
    part.memory_bytes = settings.memory_bytes / 8 * 3;
    CliqueSearch search(network, part, settings.threads);
    take_all_turns(
        Method::cliques, [&](Turn& turn) { search.work(turn, Forecasts::none); }, settings,
        monitor);
    if (search.has_cliques() || !monitor.spend(0)) return;
  }
  monitor.announce(name_of(Method::cliques),
                   has_room
                       ? "no clique raised the bound, so its search was plain hbfs"
                       : "the memory limit left no room for cliques, so its search was plain hbfs");
  hbfs(network, settings, monitor);
}

Worker enter_clique_search(const Contest& contest, const Settings& settings) {
  const auto search = std::make_shared<CliqueSearch>(contest.network, settings, contest.threads);
  return [search](Turn& turn) { search->work(turn, Forecasts::some); };
}

}  // namespace arbopt
