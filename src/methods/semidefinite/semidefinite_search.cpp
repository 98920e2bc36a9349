#include "methods/semidefinite/semidefinite_search.hpp"

#include <algorithm>
#include <atomic>
#include <memory>
#include <optional>
#include <utility>

#include "methods/semidefinite/expansion.hpp"
#include "methods/semidefinite/open_nodes.hpp"
#include "methods/semidefinite/rounding.hpp"
#include "run/fitting_workers.hpp"
#include "run/shared_setup.hpp"
#include "run/turns.hpp"
#include "simplify/conditioning.hpp"
#include "simplify/spin_form.hpp"

namespace arbopt {
namespace {

/// Each worker has matrices and a path of nodes, some factors, and cuts. Any function may exclude.
std::size_t working_bytes(const Network& network, int workers) {
  const std::size_t spins = network.sizes.size() + 1;
  const std::size_t cuts = kMostCutsPerSpin * spins + network.functions.size();
  return workers * (spins * (80 * spins + 5000) + 250 * cuts);
}

bool can_hold_spins(const Network& network, std::size_t memory_bytes) {
  return network.variable_count() < FactorShape::kMostWidth &&
         working_bytes(network, 1) <= memory_bytes;
}

/// For any number of workers.
class SemidefiniteSearch {
 public:
  SemidefiniteSearch(SpinProblem problem, const Settings& settings, std::size_t node_bytes)
      : problem_(std::move(problem)),
        settings_(settings),
        open_({.merging = nothing_merged(problem_.form.spins)}, node_bytes) {}

  void work(Turn& turn) {
    Cost bound = 0;  // of the borrowed node
    const auto report = [&] { turn.report_bound(std::min(open_.bound(), turn.upper_bound())); };
    const auto raise = [&](Cost raised) {
      open_.raise(std::exchange(bound, raised), raised);
      report();
    };
    SpinWorkplace place{
        problem_, settings_.tuning, turn, Effort(turn), Rng(settings_.seed + workers_++), raise};
    unless_stopped([&] {
      for (bool goes_on = true; goes_on; report()) {
        if (const std::optional<SpinNode> node = open_.borrow(turn.upper_bound())) {
          bound = node->bound;
          std::vector<SpinNode> children = expand(*node, place);
          open_.give_back(bound, std::move(children));
        } else {
          goes_on = open_.bound() < turn.upper_bound() && turn.pass();
        }
      }
    });
  }

 private:
  const SpinProblem problem_;
  const Settings settings_;
  OpenSpinNodes open_;
  std::atomic<int> workers_ = 0;
};

/// Forbidden tuples weigh as much as the upper bound, which strains the floats. So a first solution
/// is worth making the problem twice.
std::optional<SpinProblem> tight_problem(const Network& network, std::uint64_t seed,
                                         Monitor& monitor) {
  Effort effort(monitor);
  const Cost upper_bound = monitor.upper_bound();
  std::optional<SpinProblem> problem = SpinProblem::of(network, upper_bound, effort);
  if (!problem || upper_bound < network.top) return problem;
  unless_stopped([&] {
    const MergedForm merged(*problem, nothing_merged(problem->form.spins), effort);
    Rng rng(seed);
    search_from(std::vector(merged.spins(), 1), merged, 5 * merged.spins(), rng, monitor, effort);
  });
  return SpinProblem::of(network, monitor.upper_bound(), effort);
}

Worker worker_for_spins(const Network& network, const Settings& settings, int threads) {
  const int workers = workers_that_fit(threads, settings.memory_bytes,
                                       std::bind_front(working_bytes, std::cref(network)));
  const auto search = std::make_shared<SharedSetup<SemidefiniteSearch>>();
  return with_at_most(workers, [search, &network, settings, workers](Turn& turn) {
    const auto set_up = [&](std::optional<SemidefiniteSearch>& made) {
      const std::size_t taken = std::min(working_bytes(network, workers), settings.memory_bytes);
      if (auto problem = tight_problem(network, settings.seed, turn))
        made.emplace(std::move(*problem), settings, settings.memory_bytes - taken);
    };
    if (SemidefiniteSearch* shared = search->get(turn, set_up)) shared->work(turn);
  });
}

void solve_spins(const Network& network, const Settings& settings, Monitor& monitor) {
  if (!can_hold_spins(network, settings.memory_bytes)) {
    throw PartsDoNotFit(
        "the problem is too large for --bound semidefinite, whose matrices must fit the memory "
        "limit and have at most 2047 variables; use --method auto");
  }
  take_all_turns(Method::bb, worker_for_spins(network, settings, settings.threads), settings,
                 monitor);
}

}  // namespace

void semidefinite_search(const Network& network, const Settings& settings, Monitor& monitor) {
  solve_by_conditioning(network, obstacle_to_spins, solve_spins, settings, monitor);
}

bool suits_semidefinite(const Contest& contest, const Settings& settings) {
  // Below this width elimination is quicker. A width far below the number of variables, as on a
  // grid, means that the matrices would be nearly empty.
  constexpr int kLeastWidth = 20;
  constexpr int kMostVariablesPerWidth = 6;
  const Network& network = contest.network;
  const int variables = network.variable_count();
  return variables <= settings.tuning.semidefinite_variables &&
         contest.order.width >= std::max(kLeastWidth, variables / kMostVariablesPerWidth) &&
         is_nearly_spins(network) && can_hold_spins(network, entrant_memory(settings));
}

Worker enter_semidefinite(const Contest& contest, const Settings& settings) {
  if (!is_made_of_spins(contest.network)) return nullptr;
  return worker_for_spins(contest.network, settings, contest.threads);
}

}  // namespace arbopt
