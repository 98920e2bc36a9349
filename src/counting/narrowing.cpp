#include "counting/narrowing.hpp"

#include <algorithm>
#include <new>

#include "bounds/trws.hpp"
#include "counting/pruner.hpp"
#include "network/footprint.hpp"
#include "simplify/live_values.hpp"

namespace arbopt {
namespace {

/// Shifting and probing each get this much work: they often spare a search, but only prepare one.
constexpr Work kNarrowingWork = 100'000'000;
/// A network of this size is always afforded: the program itself is larger.
constexpr std::size_t kLeastNarrowingRoom = 4 << 20;

/// Cuts the network down to the live values, and takes out the variables that have only one.
void keep_live(CountedNetwork& counted, const LiveValues& live, std::vector<Natural>& factors,
               const Settings& settings, Effort& effort) {
  std::optional<Network> rest = restricted(
      counted.network, live, std::max(settings.memory_bytes, kLeastNarrowingRoom), effort);
  if (effort.stopped()) throw Stopped();
  if (!rest) throw std::bad_alloc();
  CountedNetwork result{std::move(*rest)};
  std::vector<int> numbers(live.variable_count(), -1);
  for (int variable = 0; variable < live.variable_count(); ++variable) {
    const auto [value, others] = counted.representatives[variable];
    const int position = live.position(variable, value);
    if (live.of(variable).size() > 1) {
      numbers[variable] = static_cast<int>(result.representatives.size());
      result.representatives.push_back({position, position < 0 ? 0 : others});
    } else if (position >= 0 && others > 0) {
      factors.emplace_back(counted.weight(variable, value));
    }
  }
  for (const int variable : counted.order) {
    if (numbers[variable] >= 0) result.order.push_back(numbers[variable]);
  }
  counted = std::move(result);
}

/// Removes each value whose choice fails, until a whole round removes none. False if none is left.
bool probe_values(const Network& network, Pruner& pruner) {
  Engine& engine = pruner.engine();
  const Work limit = pruner.spent() + kNarrowingWork;
  for (bool has_removed = true; std::exchange(has_removed, false);) {
    for (int variable = 0; variable < network.variable_count(); ++variable) {
      const std::vector<int> values(engine.values(variable).begin(), engine.values(variable).end());
      for (const int value : values) {
        if (engine.stopped() || pruner.spent() > limit) return true;
        if (!engine.is_free(variable) || engine.unary_cost(variable, value) == kInfinite) continue;
        const Decision choice{variable, value};
        engine.push();
        const bool is_possible = engine.decide(choice);
        engine.pop();
        if (is_possible) continue;
        if (!engine.decide(choice.negated())) return false;
        has_removed = true;
      }
    }
  }
  return true;
}

std::optional<LiveValues> propagated_values(const CountedNetwork& counted, bool probes,
                                            const Settings& settings, SumMonitor& monitor) {
  Pruner pruner(counted.network, settings, monitor);
  Engine& engine = pruner.engine();
  if (!engine.propagate() || (probes && !probe_values(counted.network, pruner))) return {};
  LiveValues live(counted.network.sizes);
  std::vector<bool> is_live;
  for (int variable = 0; variable < live.variable_count(); ++variable) {
    is_live.assign(counted.network.sizes[variable], false);
    for (const int value : engine.values(variable)) is_live[value] = true;
    live.drop_if(variable, [&](int value) { return !is_live[value]; });
  }
  return live;
}

/// The optimum is known, so a bound that meets it leaves little but the values of optima.
LiveValues values_after_shifting(const Network& network, Effort& effort) {
  constexpr int kMostSweeps = 200;
  constexpr int kSweepsWithoutGain = 8;
  Trws shifter(network, network.top);
  const Work limit = effort.spent() + kNarrowingWork;
  for (int sweep = 0, idle = 0;
       sweep < kMostSweeps && idle < kSweepsWithoutGain && effort.spent() < limit; ++sweep) {
    const Cost before = shifter.bound();
    if (!shifter.sweep(network.top, effort)) throw Stopped();
    idle = shifter.bound() > before ? 0 : idle + 1;
  }
  return shifter.possible_values();
}

/// Fixes the variables that are in no function, with all their weight on the value that is left.
LiveValues values_without_loose_variables(CountedNetwork& counted) {
  const Network& network = counted.network;
  std::vector<bool> is_used = network.constrained_variables();
  for (const CostFunction& function : network.functions) {
    for (const int variable : function.scope) is_used[variable] = true;
  }
  LiveValues live(network.sizes);
  for (int variable = 0; variable < network.variable_count(); ++variable) {
    if (is_used[variable]) continue;
    counted.representatives[variable] = {0, static_cast<int>(counted.weight(variable) - 1)};
    live.fix(variable, 0);
  }
  return live;
}

}  // namespace

bool narrow(CountedNetwork& counted, std::vector<Natural>& factors, const Settings& settings,
            SumMonitor& monitor) {
  Effort effort(monitor);
  const Network& network = counted.network;
  const auto keep = [&](const std::optional<LiveValues>& live) {
    if (!live || live->has_empty_domain()) return false;
    keep_live(counted, *live, factors, settings, effort);
    return counted.target() >= 0;
  };
  if (counted.target() < 0 || !keep(propagated_values(counted, false, settings, monitor)))
    return false;
  if (!counted.is_hard() && settings.simplify) {
    const bool shifts =
        Trws::fits(network, network.top) && can_copy_tables(network, settings.memory_bytes);
    if (shifts && !keep(values_after_shifting(network, effort))) return false;
    if (!keep(propagated_values(counted, true, settings, monitor))) return false;
  }
  const LiveValues used = values_without_loose_variables(counted);
  return used.dropped() == 0 || keep(used);
}

}  // namespace arbopt
