#include "rank/diverse/distant_search.hpp"

#include <algorithm>
#include <utility>

#include "plan/memory.hpp"
#include "plan/pipeline.hpp"
#include "rank/diverse/near_optimal_values.hpp"
#include "rank/diverse/repair.hpp"
#include "rank/sweeper.hpp"
#include "simplify/lifting_monitor.hpp"

namespace arbopt {
namespace {

/// For each other solution, how many more variables must differ from it.
class Shortfalls final : public SideCosts {
 public:
  explicit Shortfalls(const Distances& distances) : distances_(distances) {}

  std::vector<Cost> begin(const BucketTree& tree) override {
    counted_later_.resize(tree.variable_count());
    int counted = 0;
    for (int place = tree.variable_count() - 1; place >= 0; --place) {
      counted_later_[tree.original[place]] = counted;
      counted += distances_.is_counted[tree.original[place]];
    }
    std::vector<Cost> shortfalls(distances_.others.size());
    std::ranges::transform(distances_.others, shortfalls.begin(), &Distances::Other::least);
    return shortfalls;
  }

  Work charge(int variable, const Assignment& assignment, std::span<Cost> added) const override {
    for (std::size_t i = 0; i < added.size(); ++i) {
      const bool differs = assignment[variable] != distances_.others[i].values[variable];
      added[i] = differs && distances_.is_counted[variable] ? -1 : 0;
    }
    return 2 * std::ssize(added);
  }

  bool admits(int variable, std::span<const Cost> totals) const override {
    return std::ranges::all_of(totals,
                               [&](Cost total) { return total <= counted_later_[variable]; });
  }

 private:
  const Distances& distances_;
  std::vector<int> counted_later_;
};

void solve_with_distance_rows(Network network, const Distances& distances, const Settings& settings,
                              Monitor& monitor) {
  Effort effort(monitor);
  std::size_t bytes = own_footprint(network);
  for (const auto& [values, least] : distances.others) {
    NativeConstraint& row = network.constraints.emplace_back();
    for (int variable = 0; variable < network.variable_count(); ++variable) {
      if (!distances.is_counted[variable]) continue;
      effort.spend_or_throw(50 + network.sizes[variable]);
      row.scope.push_back(variable);
      row.keys.emplace_back(network.sizes[variable], 1);
      if (values[variable] >= 0) row.keys.back()[values[variable]] = 0;
    }
    row.least = least;
    row.most = std::ssize(row.scope);
    bytes += own_footprint(row);
    if (!has_room(settings, bytes)) return;
  }
  run_on_copy(network, settings, monitor);
}

/// For what is left of the network. Those that the fixed variables already keep are left out.
Distances distances_in(const Simplified& simplified, const Distances& whole) {
  const std::vector<Simplified::Origin> origins = simplified.origins();
  const Assignment fixed = simplified.lift(Assignment(origins.size()));
  std::vector<bool> is_fixed_and_counted = whole.is_counted;
  Distances left;
  for (const auto& origin : origins) {
    left.is_counted.push_back(whole.is_counted[origin.variable]);
    is_fixed_and_counted[origin.variable] = false;
  }
  for (const auto& [values, least] : whole.others) {
    Distances::Other other{.least = least};
    for (std::size_t i = 0; i < fixed.size(); ++i)
      other.least -= is_fixed_and_counted[i] && fixed[i] != values[i];
    for (const auto& [variable, live] : origins) {
      const auto place = std::ranges::find(live, values[variable]);
      other.values.push_back(place == live.end() ? -1 : static_cast<int>(place - live.begin()));
    }
    if (other.least > 0) left.others.push_back(std::move(other));
  }
  return left;
}

/// Keeps every solution below the upper bound.
void narrow_near_optimum(Simplified& tidied, const Assignment& optimum, Cost least,
                         Monitor& monitor) {
  tidied.tidy(monitor);
  const Network& rest = tidied.network();
  if (!monitor.spend(0) || rest.constant >= rest.top) return;
  Effort effort(monitor);
  LiveValues live =
      near_optimal_values(rest, tidied.lower(optimum), monitor.upper_bound() - least, effort);
  if (live.dropped() == 0) return;
  monitor.count(Counter::dominated_values, live.dropped());
  if (tidied.restrict_to(std::move(live), Effort(monitor))) tidied.tidy(monitor);
}

}  // namespace

void DistantSearch::run(const Network& network, const Distances& distances,
                        const Settings& settings, Monitor& monitor) {
  const Assignment& optimum = distances.others.front().values;
  if (settings.tuning.warm_start) {
    repair_distances(network, distances, distances.others.back().values, monitor);
    if (distances.others.size() > 1 && monitor.spend(0))
      repair_distances(network, distances, optimum, monitor);
  }
  Simplified tidied(network, settings.memory_bytes / 4);
  if (settings.simplify && monitor.spend(0))
    narrow_near_optimum(tidied, optimum, network.cost_of(optimum), monitor);
  if (!monitor.spend(0)) return;
  const Network& rest = tidied.network();
  const Distances left = distances_in(tidied, distances);
  const auto counted = std::ranges::count(left.is_counted, true);
  if (rest.constant >= monitor.upper_bound() ||
      std::ranges::any_of(left.others, [&](const auto& other) { return other.least > counted; }))
    return monitor.report_exhausted();
  LiftingMonitor lifting(tidied, monitor);

  Settings for_rows = settings;
  take_memory(for_rows, tidied.footprint());
  std::vector<Entrant> entrants;
  Settings for_sweep = for_rows;
  Settings for_turns = settings;
  for_turns.threads = std::min(settings.threads, 2);
  if (rest.constraints.empty()) {
    for_sweep.threads = 1;
    for_sweep.memory_bytes = for_rows.memory_bytes / 2;
    for_rows.threads = std::max(settings.threads - 1, 1);
    take_memory(for_rows, for_sweep.memory_bytes);
    entrants.push_back(
        {Method::bucket, "its tables guided a sweep that counts distances", [&](Turn& turn) {
           Shortfalls shortfalls(left);
           Sweeper().run(rest, shortfalls, for_sweep, turn);
         }});
  }
  entrants.push_back({Method::automatic, "each distance became a constraint",
                      [&](Turn& turn) { solve_with_distance_rows(rest, left, for_rows, turn); }});
  heats_.run(std::move(entrants), for_turns, lifting);
}

}  // namespace arbopt
