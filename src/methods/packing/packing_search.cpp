#include "methods/packing/packing_search.hpp"

#include <algorithm>
#include <atomic>
#include <memory>
#include <mutex>
#include <set>
#include <utility>

#include "methods/packing/conflict_form.hpp"
#include "methods/packing/packing.hpp"
#include "methods/packing/packing_tabu.hpp"
#include "methods/packing/packing_walker.hpp"
#include "run/shared_setup.hpp"
#include "simplify/selection_problem.hpp"
#include "util/effort.hpp"

namespace arbopt {
namespace {

/// For any number of workers, which share the branches of the root.
class PackingSearch {
 public:
  PackingSearch(Packing packing, std::uint64_t seed);

  void work(Monitor& monitor);

 private:
  /// Ends the branch that the worker had, if any, and gives it the next; or -1.
  int next_branch(int finished, Monitor& monitor);

  const Packing packing_;
  std::atomic<std::uint64_t> seed_;
  std::vector<PackingBranch> root_;
  std::mutex mutex_;
  int untried_ = 0;
  std::set<int> under_way_;
};

PackingSearch::PackingSearch(Packing packing, std::uint64_t seed)
    : packing_(std::move(packing)),
      seed_(seed),
      root_(root_branches(packing_)),
      untried_(static_cast<int>(root_.size())) {}

int PackingSearch::next_branch(int finished, Monitor& monitor) {
  const std::lock_guard lock(mutex_);
  under_way_.erase(finished);
  const int highest = under_way_.empty() ? untried_ - 1 : *under_way_.rbegin();
  const Cost bound = packing_.fallback_cost - (highest < 0 ? 0 : root_[highest].most);
  monitor.report_bound(bound < packing_.ceiling ? std::max<Cost>(bound, 0) : monitor.upper_bound());
  if (untried_ == 0 || root_[untried_ - 1].most <= gain_to_beat(packing_, monitor)) return -1;
  under_way_.insert(untried_ - 1);
  return --untried_;
}

void PackingSearch::work(Monitor& monitor) {
  if (packing_.fallback_cost < packing_.ceiling)
    monitor.report_solution(packing_.solution_with({}), packing_.fallback_cost);
  Effort effort(monitor);
  const auto walker = PackingWalker::create(packing_, monitor, effort);
  PackingTabu tabu(packing_, seed_++, monitor, effort);
  // The tabu search goes on for as long as it improves, and then gets a small share.
  constexpr Work kFirstSteps = 300;
  constexpr Work kSearchPerTabu = 16;
  Work tabu_work = 0;
  const auto improve = [&](Work work) {
    const Work before = effort.spent();
    while (tabu.improve(work)) work = std::max(work, effort.spent() - before);
    tabu_work += effort.spent() - before;
  };
  improve(kFirstSteps * std::ssize(packing_.items));
  double branch_work = 0;  // a moving average
  for (int branch = next_branch(-1, monitor); branch >= 0; branch = next_branch(branch, monitor)) {
    const Work before = effort.spent();
    walker->search(std::span(root_).first(branch + 1));
    if (effort.stopped()) return;
    // The branches get smaller, and those that cannot gain enough are never searched.
    branch_work += (static_cast<double>(effort.spent() - before) - branch_work) / 4;
    const auto first_needed =
        std::ranges::upper_bound(root_, gain_to_beat(packing_, monitor), {}, &PackingBranch::most);
    monitor.forecast(
        branch_work *
        static_cast<double>(std::max<std::ptrdiff_t>(root_.begin() + branch - first_needed, 1)) /
        2);
    if (const Work owed = effort.spent() / kSearchPerTabu - tabu_work; owed > 0) improve(owed);
  }
}

std::optional<Packing> packing_of(const Network& network, double least_density, Effort& effort) {
  if (has_only_conflicts(network)) return Packing::of(network, least_density, effort);
  const std::optional<Network> conflicts = in_conflict_form(network, Packing::kMostItems);
  std::optional<Packing> packing =
      conflicts ? Packing::of(*conflicts, least_density, effort) : std::nullopt;
  if (packing) packing->own_variables = network.variable_count();
  return packing;
}

bool search_if_packing(const Network& network, double least_density, const Settings& settings,
                       Monitor& monitor) {
  Effort effort(monitor);
  std::optional<Packing> packing = packing_of(network, least_density, effort);
  if (!packing || effort.stopped()) return effort.stopped();
  PackingSearch search(std::move(*packing), settings.seed);
  take_all_turns(
      Method::packing, [&](Turn& turn) { search.work(turn); }, settings, monitor);
  return true;
}

}  // namespace

void packing_search(const Network& network, const Settings& settings, Monitor& monitor) {
  if (search_if_packing(network, 0, settings, monitor)) return;
  throw Error(
      "the problem is too large for --method packing, which takes 2048 values and tuples worth "
      "having, and totals well below 2^51; use auto or cliques");
}

bool try_packing_search(const Network& network, const Settings& settings, Monitor& monitor) {
  return search_if_packing(network, settings.tuning.dense_conflicts, settings, monitor);
}

Worker enter_packing_search(const Contest& contest, const Settings& settings) {
  const auto search = std::make_shared<SharedSetup<PackingSearch>>();
  return [search, contest, density = settings.tuning.dense_conflicts,
          seed = settings.seed](Turn& turn) {
    const auto set_up = [&](std::optional<PackingSearch>& made) {
      Effort effort(turn);
      if (auto packing = packing_of(contest.network, density, effort))
        made.emplace(std::move(*packing), seed);
    };
    if (PackingSearch* shared = search->get(turn, set_up)) shared->work(turn);
  };
}

}  // namespace arbopt
