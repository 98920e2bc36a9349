#include "plan/pipeline.hpp"

#include <absl/container/flat_hash_set.h>

#include "methods/local/local_search.hpp"
#include "simplify/lifting_monitor.hpp"
#include "simplify/selection_problem.hpp"

namespace arbopt {
namespace {

std::size_t footprint(const Network& network) {
  constexpr std::size_t kBytesPerVariable = 100;
  constexpr std::size_t kBytesPerFunction = 250;
  std::size_t bytes = kBytesPerVariable * network.sizes.size();
  absl::flat_hash_set<const CostTable*> large;
  for (const auto& [scope, table] : network.functions) {
    const std::size_t own =
        table->entries.size() * sizeof(Cost) + table->tuples.size() * sizeof(int);
    const bool is_new = own < kBytesPerFunction || large.insert(table.get()).second;
    bytes += kBytesPerFunction + (is_new ? own : 0);
  }
  return bytes;
}

Preparation preparation_for(const MethodRow& row, const Network& network,
                            const Settings& settings) {
  if (!settings.simplify) return Preparation::none;
  return row.method == Method::automatic && is_selection_problem(network) ? Preparation::tidy
                                                                          : row.preparation;
}

}  // namespace

Settings with_memory_left(Settings settings, const Network& original, const Network& simplified) {
  constexpr std::size_t kProgramBytes = 4 << 20;
  // The model is about as large as its network.
  const std::size_t taken = kProgramBytes + 2 * footprint(original) +
                            (&simplified == &original ? 0 : footprint(simplified));
  settings.memory_bytes -= std::min(taken, settings.memory_bytes / 8 * 7);
  return settings;
}

void run_pipeline(const MethodRow& row, const Network& network, const Settings& settings,
                  Monitor& monitor) {
  if (!monitor.spend(0)) return;
  Simplified simplified(network);
  const Preparation preparation = preparation_for(row, network, settings);
  if (preparation == Preparation::tidy) simplified.tidy(monitor);
  if (preparation == Preparation::reduce) simplified.reduce(monitor);

  const Network& rest = simplified.network();
  const Settings own = with_memory_left(settings, network, rest);
  LiftingMonitor lifting(simplified, monitor);
  if (rest.sizes.empty()) {
    monitor.announce(name_of(row.method), "simplification left it nothing to do");
    lifting.report_solution({}, rest.constant);
  }
  monitor.report_bound(rest.constant);
  // Local search sees only tables.
  if (row.warm_start && rest.constraints.empty() && settings.tuning.warm_start &&
      monitor.spend(0)) {
    quick_local_search(rest, settings, lifting);
  }
  if (monitor.spend(0)) row.run(rest, own, lifting);
}

}  // namespace arbopt
