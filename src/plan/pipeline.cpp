#include "plan/pipeline.hpp"

namespace arbopt {

void run_pipeline(const MethodRow& row, const Network& network, const Settings& settings,
                  Monitor& monitor) {
  if (monitor.spend(0)) row.run(network, settings, monitor);
}

}  // namespace arbopt
