// The policy of `--method auto`. The variables are renumbered along the graph, if the file has
// scattered them. Then, for each connected component:
//   1. A short best-first search, which is all that easy problems pay for.
//   2. Elimination, if its predicted cost is not much more than that.
//   3. Cost shifting, unless a favourite of 4 has no use for it. If it gains, 1 starts again.
//   4. The methods that the method table admits, in turns, favourites first; see turn_shares.hpp.
// A component with native constraints skips 2, and in 4 the methods that do not take them.
#include "plan/auto/automatic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "eliminate/exact.hpp"
#include "network/footprint.hpp"
#include "plan/auto/tighten.hpp"
#include "plan/auto/turn_shares.hpp"
#include "plan/memory.hpp"
#include "plan/method_table.hpp"
#include "run/budget_monitor.hpp"
#include "run/turns.hpp"
#include "search/by_components.hpp"
#include "search/frontier_search.hpp"
#include "simplify/conditioning.hpp"
#include "simplify/lifting_monitor.hpp"
#include "simplify/renumbered.hpp"
#include "simplify/selection_problem.hpp"
#include "structure/line_order.hpp"
#include "structure/ordering.hpp"

namespace arbopt {
namespace {

/// Enough to set up a search, and to dive a few dozen times.
Work probe_budget(const Network& network, const Tuning& tuning) {
  Work work = 0;
  for (const CostFunction& function : network.functions) {
    work += 2000 + 10 * static_cast<Work>(function.table->entries.size());
  }
  for (const NativeConstraint& constraint : network.constraints) {
    for (const auto& keys : constraint.keys) work += 500 * std::ssize(keys);
  }
  return static_cast<Work>(tuning.probe_scale * static_cast<double>(2'000'000 + work));
}

Entrant entrant_for(const MethodRow& row, const Contest& contest, const Settings& settings) {
  const Admission& admission = *row.in_auto;
  Settings own = settings;
  own.threads = 1;
  own.memory_bytes =
      static_cast<std::size_t>(admission.memory_share * static_cast<double>(settings.memory_bytes));
  const Worker alone = [&row, &contest, own](Turn& turn) {
    try {
      row.run(contest.network, own, turn);
    } catch (const PartsDoNotFit&) {
      // The others go on.
    }
  };
  const Worker shared = admission.enter != nullptr ? admission.enter(contest, own) : nullptr;
  const std::string bound = fmt::format(fmt::runtime(admission.bound), contest.order.width);
  return {
      .method = row.method,
      .reason = row.proves
                    ? fmt::format("of the methods that took turns, its bound ({}) did best", bound)
                    : "it improved the best solution",
      .run = shared ? shared : alone,
      .delay = admission.delay * probe_budget(contest.network, settings.tuning),
      .least_share = admission.least_share,
      .workers = shared && admission.uses_all_threads ? contest.threads : 1,
      .proves = row.proves};
}

/// The rows that take turns.
struct Field {
  std::vector<const MethodRow*> favourites;
  std::vector<const MethodRow*> others;
};

Field admit(const Contest& contest, const Settings& settings) {
  Field field;
  for (const MethodRow& row : method_table()) {
    if (!row.in_auto) continue;
    const bool takes_constraints = row.takes_constraints || row.in_auto->minds_constraints;
    if (!takes_constraints && !contest.network.constraints.empty()) continue;
    if (!row.in_auto->when(contest, settings)) continue;
    const bool leads = row.in_auto->leads != nullptr && row.in_auto->leads(contest, settings);
    (leads ? field.favourites : field.others).push_back(&row);
  }
  return field;
}

/// The favourites come first, and only they have a head start.
void run_in_turns(const Field& field, const Contest& contest, const Settings& settings,
                  Monitor& monitor) {
  Tuning tuning = settings.tuning;
  const double probes = field.favourites.empty() ? 0 : tuning.favourite_probes;
  const auto head_start =
      static_cast<Work>(probes * static_cast<double>(probe_budget(contest.network, tuning)));
  std::vector<Entrant> entrants;
  for (const MethodRow* row : field.favourites) {
    entrants.push_back(entrant_for(*row, contest, settings));
    entrants.back().head_start = head_start;
    entrants.back().least_share = tuning.favourite_share;
  }
  for (const MethodRow* row : field.others) {
    entrants.push_back(entrant_for(*row, contest, settings));
    entrants.back().delay += head_start;
  }
  if (!contest.network.constraints.empty())
    tuning.least_local_share = tuning.constrained_local_share;
  take_turns(entrants, shares_by_promise(tuning), settings, monitor);
}

/// Empty if there are native constraints, since no method that takes them follows an order.
Ordering first_order(const Network& network, const Settings& settings, Monitor& monitor) {
  if (!network.constraints.empty()) return {};
  return find_ordering(hypergraph_of(network), probe_budget(network, settings.tuning) / 8,
                       settings.seed, Effort(monitor));
}

bool eliminate_if_cheap(const Network& network, const Ordering& order, const Settings& settings,
                        Monitor& monitor) {
  const double affordable = settings.tuning.elimination_probes *
                            static_cast<double>(probe_budget(network, settings.tuning));
  if (!network.constraints.empty() || order.cell_bits > std::log2(10 * affordable)) return false;
  const auto [work, bytes] =
      predict_elimination(network, order.variables, monitor.upper_bound(), settings.tuning);
  if (work > affordable || bytes > static_cast<double>(settings.memory_bytes)) return false;
  monitor.announce(name_of(Method::bucket),
                   fmt::format("at width {}, its tables were predicted to take only {}",
                               order.width, describe_bytes(bytes)));
  eliminate(network, order.variables, settings, monitor);
  return true;
}

void solve_components(const Network& network, const Settings& settings, int tightenings,
                      Monitor& monitor);

void solve_connected(const Network& network, const Settings& settings, int tightenings,
                     Monitor& monitor) {
  monitor.announce(name_of(Method::hbfs), tightenings == 0 ? "a short search was tried first"
                                                           : "cost shifting had raised its bound");
  const bool is_selection = is_mostly_selection(network, settings.tuning.selection_exceptions);
  // Arc consistency sees little in conflicts, so there the search only tries for an easy answer.
  BudgetMonitor probing(monitor, probe_budget(is_selection ? Network() : network, settings.tuning));
  Frontier frontier({{network.constant}}, settings.memory_bytes / 10);
  search_frontier(network, EngineOptions(settings), frontier, probing);
  if (!monitor.spend(0)) return;

  const Ordering order = first_order(network, settings, monitor);
  if (!monitor.spend(0) || eliminate_if_cheap(network, order, settings, monitor)) return;

  const Contest contest{network, order, frontier, settings.threads, is_selection};
  const Field field = admit(contest, settings);
  const bool is_shifting_wanted = std::ranges::all_of(
      field.favourites, [](const MethodRow* row) { return row->in_auto->gains_by_shifting; });
  monitor.announce(name_of(Method::hbfs), "cost shifting was at work on its bound");
  const bool may_tighten = is_shifting_wanted && !is_selection &&
                           tightenings < settings.tuning.most_tightenings &&
                           can_copy_tables(network, settings.memory_bytes);
  if (auto tightened =
          may_tighten ? tighten(network, probing.bound(), settings, monitor) : std::nullopt) {
    Simplified simplified(tightened->network);
    if (!simplified.restrict_to(std::move(tightened->possible), Effort(monitor))) return;
    simplified.reduce(monitor);
    LiftingMonitor lifting(simplified, monitor);
    return solve_components(simplified.network(), settings, tightenings + 1, lifting);
  }
  if (monitor.spend(0)) run_in_turns(field, contest, settings, monitor);
}

void solve_components(const Network& network, const Settings& settings, int tightenings,
                      Monitor& monitor) {
  const auto solve = [&](const Network& component, Monitor& own) {
    solve_connected(component, settings, tightenings, own);
  };
  solve_by_components(network, settings.tuning, solve, monitor);
}

}  // namespace

void solve_automatically(const Network& network, const Settings& settings, Monitor& monitor) {
  Effort effort(monitor);
  const bool may_renumber =
      network.constraints.empty() && own_footprint(network) <= settings.memory_bytes / 4;
  auto order = may_renumber ? better_line_order(hypergraph_of(network), effort) : std::nullopt;
  if (!order) return solve_components(network, settings, 0, monitor);
  Renumbered renumbered(network, std::move(*order), monitor);
  Settings own = settings;
  take_memory(own, own_footprint(renumbered.network()));
  solve_components(renumbered.network(), own, 0, renumbered);
}

void solve_automatically_from(Frontier& frontier, const Network& network, const Settings& settings,
                              Monitor& monitor) {
  const Ordering order = first_order(network, settings, monitor);
  const Contest contest{network, order, frontier, settings.threads,
                        is_mostly_selection(network, settings.tuning.selection_exceptions)};
  run_in_turns(admit(contest, settings), contest, settings, monitor);
}

}  // namespace arbopt
