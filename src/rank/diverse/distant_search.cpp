#include "rank/diverse/distant_search.hpp"

#include <algorithm>
#include <utility>

#include "plan/memory.hpp"
#include "plan/pipeline.hpp"
#include "rank/tidied.hpp"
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
    std::vector<Cost> shortfalls(distances_.others.size(), distances_.least);
    return shortfalls;
  }

  Work charge(int variable, const Assignment& assignment, std::span<Cost> added) const override {
    for (std::size_t i = 0; i < added.size(); ++i) {
      const bool differs = assignment[variable] != distances_.others[i][variable];
      added[i] = differs && distances_.is_counted[variable] ? -1 : 0;
    }
    return 2 * std::ssize(added);
  }

  bool admits(int variable, std::span<const Cost> totals) const override {
    return std::ranges::max(totals) <= counted_later_[variable];
  }

 private:
  const Distances& distances_;
  std::vector<int> counted_later_;
};

void solve_with_distance_rows(Network network, const Distances& distances, const Settings& settings,
                              Monitor& monitor) {
  Effort effort(monitor);
  std::size_t bytes = own_footprint(network);
  for (const Assignment& other : distances.others) {
    NativeConstraint& row = network.constraints.emplace_back();
    for (int variable = 0; variable < network.variable_count(); ++variable) {
      if (!distances.is_counted[variable]) continue;
      effort.spend_or_throw(50 + network.sizes[variable]);
      row.scope.push_back(variable);
      row.keys.emplace_back(network.sizes[variable], 1)[other[variable]] = 0;
    }
    row.least = distances.least;
    row.most = std::ssize(row.scope);
    if (!has_room(settings, bytes += own_footprint(row))) return;
  }
  run_on_copy(network, settings, monitor);
}

}  // namespace

void DistantSearch::run(const Network& network, const Distances& distances,
                        const Settings& settings, Monitor& monitor) {
  // What tidying drops is the same in all solutions, and so adds to no distance.
  const Tidied<SumAlgebra> tidied(network, settings.simplify, settings.memory_bytes / 4, monitor);
  if (!monitor.spend(0)) return;
  Distances left{.is_counted = tidied.lower(distances.is_counted), .least = distances.least};
  for (const Assignment& other : distances.others) left.others.push_back(tidied.lower(other));
  if (std::ranges::count(left.is_counted, true) < left.least) return monitor.report_exhausted();
  const Network& rest = tidied.network();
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
           sweeper_.run(rest, shortfalls, for_sweep, turn);
         }});
  }
  entrants.push_back({Method::automatic, "each distance became a constraint",
                      [&](Turn& turn) { solve_with_distance_rows(rest, left, for_rows, turn); }});
  heats_.run(std::move(entrants), for_turns, lifting);
}

}  // namespace arbopt
