#include "plan/auto/rivals.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "plan/auto/narrowing.hpp"
#include "plan/auto/turn_shares.hpp"
#include "plan/memory.hpp"
#include "plan/pipeline.hpp"
#include "simplify/selection_problem.hpp"

namespace arbopt {

void run_with_rivals(const Network& network, const Settings& settings, Monitor& monitor,
                     const RestOfAuto& rest) {
  Narrowing narrowing(network, settings.tuning.narrowing_share);
  Effort effort(monitor);
  const Rivalry rivalry{network, effort,
                        [&](LiveValues values) { narrowing.offer(std::move(values)); }};
  // Each rival has a quarter of the memory, and half of the threads if it can use them.
  Settings for_rival = settings;
  for_rival.memory_bytes = settings.memory_bytes / 4;
  for_rival.threads = (settings.threads + 1) / 2;
  Settings for_rest = settings;
  std::vector<Entrant> entrants;
  for (const MethodRow& row : method_table()) {
    if (row.beside_auto == nullptr) continue;
    std::vector<Entrant> own = row.beside_auto(rivalry, for_rival);
    Settings left = for_rest;
    take_memory(left, for_rival.memory_bytes);
    if (own.empty() || !has_room_for(row_for(settings), Bulk(network), left)) continue;
    for_rest = left;
    for (const Entrant& entrant : own) for_rest.threads -= entrant.own_threads - 1;
    std::ranges::move(own, std::back_inserter(entrants));
  }
  if (entrants.empty() || effort.stopped()) return rest(network, settings, monitor);

  const auto run_rest = [&](Turn& turn) {
    const auto search = [&](const Network& left, std::size_t footprint, Monitor& lifting) {
      Settings own = for_rest;
      take_memory(own, footprint);
      rest(left, own, lifting);
    };
    narrowing.follow(search, for_rest.memory_bytes / 4, turn);
  };
  const Tuning& tuning = settings.tuning;
  Work delay = std::ranges::max_element(entrants, {}, &Entrant::head_start)->head_start;
  double least_share = tuning.rest_share;
  if (is_dense_selection(network, tuning)) {
    for (Entrant& rival : entrants)
      rival.delay += static_cast<Work>(tuning.dense_rival_delay * static_cast<double>(delay));
    delay = 0;
    least_share = 2 * tuning.favourite_share;
  }
  // The rest brings its threads, and gives up one whenever a rival has a turn. A rival that leads
  // should hardly have to wait, so then the rest has one fewer, and two turns run at once.
  const auto leads = [&](const Entrant& rival) {
    return rival.head_start > 0 && rival.least_share >= least_share;
  };
  Settings for_turns = settings;
  for_turns.threads = for_rest.threads > 1 && std::ranges::any_of(entrants, leads) ? 2 : 1;
  for_rest.threads -= for_turns.threads - 1;
  entrants.push_back({.method = Method::automatic,
                      .reason = "the run ended before a method had to be chosen",
                      .run = run_rest,
                      .delay = delay,
                      .least_share = least_share});
  std::ranges::stable_sort(entrants, {}, &Entrant::delay);
  take_turns(entrants, shares_among_rivals(network.top, settings.tuning), for_turns, monitor);
}

}  // namespace arbopt
