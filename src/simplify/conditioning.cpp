#include "simplify/conditioning.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "run/budget_monitor.hpp"
#include "run/offset_monitor.hpp"
#include "simplify/lifting_monitor.hpp"

namespace arbopt {
namespace {

/// The method that solves a part does not know why it was chosen.
class Unannounced final : public ForwardingMonitor {
 public:
  using ForwardingMonitor::ForwardingMonitor;

  void announce(std::string_view /*method*/, std::string_view /*reason*/) override {}
  void forecast(double /*work*/) override {}
};

class Conditioning {
 public:
  Conditioning(const Obstacle& obstacle, const PartSolver& solve, Monitor& monitor)
      : obstacle_(obstacle), solve_(solve), effort_(monitor) {}

  /// False unless it has exhausted the selected part of the network.
  bool search(const Network& whole, LiveValues selection, Settings settings, int depth,
              Monitor& monitor) {
    constexpr int kDeepest = 1000;  // for the stack
    Simplified part(whole, settings.memory_bytes / 2);
    if (depth > kDeepest || !part.restrict_to(std::move(selection), effort_)) {
      if (!monitor.spend(0)) return false;
      throw PartsDoNotFit(
          "too much of the problem lacks the structure that this bound needs, for the memory "
          "limit; "
          "use --method auto");
    }
    part.tidy(monitor);
    if (!monitor.spend(kPartWork)) return false;
    settings.memory_bytes -= std::min(part.footprint(), settings.memory_bytes / 2);
    const Network& network = part.network();
    LiftingMonitor lifting(part, monitor);
    if (network.sizes.empty()) lifting.report_solution({}, network.constant);
    if (network.constant >= std::min(network.top, monitor.upper_bound())) return true;
    // A method that finds a solution of cost 0 ends without a word on its bound.
    if (depth == 0) monitor.report_bound(network.constant);
    if (network.constant > kHugeConstant) {
      Network rest = network;
      rest.top -= std::exchange(rest.constant, 0);
      OffsetMonitor less(lifting, -network.constant);
      return search(rest, LiveValues(rest.sizes), settings, depth, less);
    }

    const std::optional<int> variable = obstacle_(network, monitor.upper_bound());
    if (!variable && depth == 0) return solve_(network, settings, lifting), false;
    if (!variable) {
      Unannounced quiet(lifting);
      PartMonitor own(quiet, kInfinite);
      solve_(network, settings, own);
      return own.is_closed();
    }
    monitor.count(Counter::nodes, 1);
    const int middle = network.sizes[*variable] / 2;
    for (const bool is_low : {true, false}) {
      LiveValues half(network.sizes);
      half.drop_if(*variable, [&](int value) { return (value < middle) != is_low; });
      if (!search(network, std::move(half), settings, depth + 1, lifting)) return false;
    }
    return true;
  }

 private:
  static constexpr Work kPartWork = 2000;
  /// A larger one is set aside, since it would use up the range of a method's sums.
  static constexpr Cost kHugeConstant = Cost{1} << 50;

  const Obstacle& obstacle_;
  const PartSolver& solve_;
  Effort effort_;
};

}  // namespace

void solve_by_conditioning(const Network& network, const Obstacle& obstacle,
                           const PartSolver& solve, const Settings& settings, Monitor& monitor) {
  Conditioning conditioning(obstacle, solve, monitor);
  if (conditioning.search(network, LiveValues(network.sizes), settings, 0, monitor))
    monitor.report_exhausted();
}

std::optional<int> busiest_in_wide_functions(const Network& network) {
  std::vector<int> counts(network.sizes.size());
  for (const CostFunction& function : network.functions) {
    for (const int variable : function.scope) counts[variable] += function.arity() > 2 ? 1 : 0;
  }
  const auto busiest = std::ranges::max_element(counts);
  if (busiest == counts.end() || *busiest == 0) return {};
  return static_cast<int>(busiest - counts.begin());
}

}  // namespace arbopt
