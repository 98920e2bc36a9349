#include "plan/tighten.hpp"

#include "model/budget_monitor.hpp"
#include "search/best_first.hpp"
#include "simplify/cost_shifting.hpp"
#include "simplify/lifting_monitor.hpp"

namespace arbopt {
namespace {

constexpr int kFirstSweeps = 4;
constexpr int kMostSweeps = 512;
/// Of the remaining gap: what a batch of sweeps must gain to earn a longer one, and all together
/// to be worth a new network.
constexpr double kGainToGoOn = 0.04;
constexpr double kGainToKeep = 0.1;

void search_promising_values(const CostShifter& shifter, const Settings& settings, Work budget,
                             Monitor& monitor) {
  PartMonitor part(monitor, budget);
  const Network shifted = shifter.shifted();
  Simplified simplified(shifted);
  simplified.restrict_to(shifter.promising_values(shifted.sizes.size() / 3));
  simplified.reduce(part);
  LiftingMonitor lifting(simplified, part);
  search_alone(simplified.network(), EngineOptions(settings), lifting);
}

}  // namespace

std::optional<Tightened> tighten(const Network& network, Cost known_bound, const Settings& settings,
                                 Monitor& monitor) {
  if (!CostShifter::fits(network, monitor.upper_bound())) return {};
  CostShifter shifter(network, monitor.upper_bound());
  Effort effort(monitor);
  const auto gains = [&](Cost before, double share) {
    return static_cast<double>(shifter.bound() - before) >
           share * static_cast<double>(monitor.upper_bound() - before);
  };
  for (int sweeps = kFirstSweeps; sweeps <= kMostSweeps; sweeps *= 2) {
    const Cost before = shifter.bound();
    const Work start = effort.spent();
    for (int i = 0; i < sweeps; ++i) {
      if (!shifter.sweep(monitor.upper_bound(), effort)) return {};
      monitor.report_bound(shifter.bound());
    }
    if (shifter.bound() >= monitor.upper_bound()) return {};
    const Work work = effort.spent() - start;
    if (shifter.bound() > known_bound) search_promising_values(shifter, settings, work, monitor);
    if (!gains(before, kGainToGoOn)) break;
  }
  if (!gains(known_bound, kGainToKeep) || !shifter.sweep(monitor.upper_bound(), effort)) return {};
  monitor.report_bound(shifter.bound());
  if (shifter.bound() >= monitor.upper_bound()) return {};
  return Tightened{shifter.shifted(), shifter.possible_values()};
}

}  // namespace arbopt
