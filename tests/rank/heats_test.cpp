#include "rank/heats.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "support/plain_monitor.hpp"

namespace arbopt::testing {
namespace {

struct EndingMonitor : PlainMonitor {
  using PlainMonitor::PlainMonitor;
  bool spend(Work /*work*/) override { return lower < upper; }
};

// Simplification decides for each diverse solution anew whether the sweep can take part.
TEST(Heats, TheFavouriteKeepsItsLeadWhenOthersComeAndGo) {
  std::vector<Method> started;
  const Entrant idler{Method::bucket, "", [&](Turn&) { started.push_back(Method::bucket); }};
  const Entrant prover{Method::bb, "", [&](Turn& turn) {
                         started.push_back(Method::bb);
                         turn.report_exhausted();
                       }};
  Heats heats;
  Settings settings;
  settings.threads = 1;
  for (const auto& entrants :
       std::vector<std::vector<Entrant>>{{idler, prover}, {prover}, {idler, prover}, {idler}}) {
    EndingMonitor monitor(10);
    heats.run(entrants, settings, monitor);
  }
  EXPECT_EQ(started,
            (std::vector{Method::bucket, Method::bb, Method::bb, Method::bb, Method::bucket}));
}

}  // namespace
}  // namespace arbopt::testing
