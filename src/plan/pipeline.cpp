#include "plan/pipeline.hpp"

#include "methods/local/local_search.hpp"
#include "simplify/lifting_monitor.hpp"

namespace arbopt {

void run_pipeline(const MethodRow& row, const Network& network, const Settings& settings,
                  Monitor& monitor) {
  if (!monitor.spend(0)) return;
  Simplified simplified(network);
  const Preparation preparation = settings.simplify ? row.preparation : Preparation::none;
  if (preparation == Preparation::tidy) simplified.tidy(monitor);
  if (preparation == Preparation::reduce) simplified.reduce(monitor);

  const Network& rest = simplified.network();
  LiftingMonitor lifting(simplified, monitor);
  if (rest.sizes.empty()) lifting.report_solution({}, rest.constant);
  monitor.report_bound(rest.constant);
  // Local search sees only tables.
  if (row.warm_start && rest.constraints.empty() && settings.tuning.warm_start &&
      monitor.spend(0)) {
    quick_local_search(rest, settings, lifting);
  }
  if (monitor.spend(0)) row.run(rest, settings, lifting);
}

}  // namespace arbopt
