#include "plan/clique_search.hpp"

#include <chrono>
#include <thread>

#include "search/best_first.hpp"

namespace arbopt {

void CliqueSearch::work(Monitor& monitor) {
  constexpr std::chrono::nanoseconds kPause(200'000);
  if (!is_claimed_.exchange(true)) {
    extended_ = with_cliques(network_, monitor);
    is_priced_ = true;
  }
  // Blocking would keep the turn from the worker that is pricing.
  while (!is_priced_) {
    if (!monitor.spend(kPause.count())) return;
    std::this_thread::sleep_for(kPause);
  }
  if (!extended_) return;
  CliqueMonitor scaled(*extended_, monitor);
  scaled.report_bound(extended_->network.constant);
  search_frontier(extended_->network, options_, frontier_, scaled);
}

}  // namespace arbopt
