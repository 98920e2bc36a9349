#include "methods/hbfs/hbfs.hpp"

#include <future>

#include "search/best_first.hpp"

namespace arbopt {

void hbfs(const Network& network, const Settings& settings, Monitor& monitor) {
  Frontier frontier({{network.constant}}, settings.memory_bytes / 4);
  hbfs_from(frontier, network, settings, monitor);
}

void hbfs_from(Frontier& frontier, const Network& network, const Settings& settings,
               Monitor& monitor) {
  EngineOptions options(settings);
  options.memory_bytes = settings.memory_bytes / 4 * 3 / settings.threads;
  const auto work = [&] { search_frontier(network, options, frontier, monitor); };
  std::vector<std::future<void>> helpers;
  helpers.reserve(settings.threads);
  for (int i = 1; i < settings.threads; ++i)
    helpers.push_back(std::async(std::launch::async, work));
  work();
  for (auto& helper : helpers) helper.get();
}

}  // namespace arbopt
