#include "methods/hbfs/hbfs.hpp"

#include <algorithm>

#include "search/depth_first.hpp"

namespace arbopt {

void hbfs(const Network& network, const Settings& settings, Monitor& monitor) {
  DepthFirstSearch search(network, EngineOptions(settings), monitor);
  const auto is_later = [](const Subproblem& a, const Subproblem& b) {
    return a.bound != b.bound ? a.bound > b.bound : a.length < b.length;
  };
  std::vector<Subproblem> heap = {{network.constant}};
  std::vector<Subproblem> left;
  std::int64_t limit = 1;
  while (!heap.empty() && heap.front().bound < monitor.upper_bound()) {
    monitor.report_bound(heap.front().bound);
    if (search.must_stop()) return;
    std::ranges::pop_heap(heap, is_later);
    const Subproblem best = std::move(heap.back());
    heap.pop_back();
    search.explore(best, limit, left);
    for (Subproblem& open : left) {
      heap.push_back(std::move(open));
      std::ranges::push_heap(heap, is_later);
    }
    left.clear();
    if (search.replayed_decisions() * 10 > search.nodes())
      limit = std::min<std::int64_t>(limit * 2, 16384);
    if (search.replayed_decisions() * 20 < search.nodes())
      limit = std::max<std::int64_t>(limit / 2, 1);
  }
  monitor.report_exhausted();
}

}  // namespace arbopt
