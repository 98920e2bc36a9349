#include "plan/pipeline.hpp"

#include <fmt/format.h>

#include <functional>

#include "methods/local/local_search.hpp"
#include "network/footprint.hpp"
#include "plan/auto/rivals.hpp"
#include "plan/first_pass.hpp"
#include "plan/memory.hpp"
#include "plan/normal_form.hpp"
#include "simplify/lifting_monitor.hpp"
#include "simplify/selection_problem.hpp"
#include "simplify/spin_form.hpp"
#include "util/machine.hpp"

namespace arbopt {
namespace {

Preparation preparation_for(const MethodRow& row, const Network& network,
                            const Settings& settings) {
  if (!settings.simplify) return Preparation::none;
  return row.method == Method::automatic &&
                 is_mostly_selection(network, settings.tuning.selection_exceptions)
             ? Preparation::tidy
             : row.preparation;
}

/// With the trail of a dive to the bottom.
std::size_t engine_bytes(Bulk bulk) {
  return 150 * bulk.items + 550 * bulk.binary_functions + 32 * bulk.largest_domain +
         8 * bulk.table_values + 48 * (bulk.keys + bulk.largest_constraint);
}

std::size_t need_of(const MethodRow& row, Bulk bulk) {
  // At work on one variable, a method holds a few more rows for its values.
  const std::size_t for_values =
      row.bytes_per_value * bulk.values + (16 + 3 * row.bytes_per_value) * bulk.largest_domain;
  const std::size_t for_constraints =
      bulk.keys == 0 ? 0 : row.bytes_per_key * (bulk.keys + bulk.items);
  return row.bytes_per_item * bulk.items + bulk.cost_words * for_values + for_constraints +
         row.engines * engine_bytes(bulk);
}

/// For `auto` without room for its turns: one search, or else only good solutions.
void fall_back(const Network& network, Bulk bulk, Settings settings, Monitor& monitor) {
  const MethodRow& search = row_for({.method = Method::hbfs});
  const bool can_prove = has_room_for(search, bulk, settings);
  const MethodRow& row = can_prove ? search : row_for({.method = Method::local});
  monitor.announce(name_of(row.method),
                   can_prove ? "the memory limit left room for only one search"
                             : describe_shortage(settings, "a proof", need_of(search, bulk)));
  if (!has_room_for(row, bulk, settings)) return;
  make_room_for(row, bulk, settings);
  row.run(network, settings, monitor);
}

}  // namespace

bool has_room_for(const MethodRow& row, Bulk bulk, const Settings& settings) {
  return has_room(settings, need_of(row, bulk));
}

void make_room_for(const MethodRow& row, Bulk bulk, Settings& settings) {
  const std::size_t need = need_of(row, bulk);
  if (!has_room(settings, need)) {
    throw MemoryShortage(
        describe_shortage(settings, fmt::format("--method {}", name_of(row.method)), need));
  }
  take_memory(settings, need);
  // Further threads bring their own engines and lists of values, and may have half of what is left.
  const std::size_t each =
      (row.engines > 0 ? engine_bytes(bulk) : 0) + row.bytes_per_value / 2 * bulk.values;
  if (each == 0) return;
  int helpers = 0;
  while (helpers + 1 < settings.threads && has_room(settings, 2 * (helpers + 1) * each)) ++helpers;
  settings.threads = 1 + helpers;
  take_memory(settings, helpers * each);
}

void require_room_for_values(Bulk bulk, const Settings& settings) {
  const std::size_t need =
      32 * bulk.values + 32 * bulk.largest_domain + 24 * bulk.constraint_values;
  if (!has_room(settings, need)) throw MemoryShortage(describe_shortage(settings, "a proof", need));
}

std::size_t room_for_tidying(const MethodRow& row, Bulk bulk, const Settings& settings) {
  const std::size_t need = need_of(row, bulk);
  return settings.memory_bytes - (need < settings.memory_bytes ? need : 0);
}

namespace {

void prepare_and_run(const MethodRow& row, const Network& network, const Settings& settings,
                     Monitor& monitor) {
  const bool starts_warm = row.warm_start && settings.tuning.warm_start;
  const Bulk whole(network);
  const bool is_large = whole.items > kManyItems;
  const Preparation preparation = preparation_for(row, network, settings);
  Simplified simplified(network, preparation == Preparation::tidy
                                     ? room_for_tidying(row, whole, settings)
                                     : settings.memory_bytes);
  if (preparation == Preparation::tidy) simplified.tidy(monitor);
  if (preparation == Preparation::reduce) {
    const bool keeps_pairs =
        row.method == Method::automatic && settings.tuning.keeps_spins && is_nearly_spins(network);
    simplified.reduce(monitor, keeps_pairs ? Arity::two : Arity::any);
  }

  const Network& rest = simplified.network();
  LiftingMonitor lifting(simplified, monitor);
  if (rest.sizes.empty()) {
    monitor.announce(name_of(row.method), "simplification left it nothing to do");
    lifting.report_solution({}, rest.constant);
  }
  monitor.report_bound(rest.constant);
  if (!monitor.spend(0)) return;
  if (is_large) release_free_memory();

  Settings own = settings;
  take_memory(own, simplified.footprint());
  const Bulk bulk(rest);
  const bool falls_back = row.method == Method::automatic && !has_room_for(row, bulk, own);
  const bool can_anneal = has_room_for(row_for({.method = Method::local}), bulk, own);
  if (!falls_back) make_room_for(row, bulk, own);
  if (starts_warm && can_anneal) quick_local_search(rest, settings, lifting);
  if (!monitor.spend(0)) return;
  if (falls_back) return fall_back(rest, bulk, own, lifting);
  row.run(rest, own, lifting);
}

}  // namespace

void run_pipeline(const MethodRow& row, const Network& network, const Settings& settings,
                  Monitor& monitor) {
  if (!monitor.spend(0)) return;
  const auto run = std::bind_front(prepare_and_run, std::cref(row));
  const auto solve = [&](const Network& normal, const Settings& own, Monitor& shifted) {
    make_first_pass(row, normal, own, shifted);
    if (!shifted.spend(0)) return;
    if (row.method != Method::automatic) return run(normal, own, shifted);
    run_with_rivals(normal, own, shifted, run);
  };
  in_normal_form(row, network, settings, monitor, solve);
}

bool must_do_without_copy(std::size_t bytes, Bulk bulk, Settings settings) {
  if (settings.method != Method::automatic) return false;
  if (!has_room(settings, bytes)) return true;
  take_memory(settings, bytes);
  return !has_room_for(row_for({.method = Method::hbfs}), bulk, settings);
}

void run_on_copy(const Network& network, Settings settings, Monitor& monitor) {
  take_memory(settings, own_footprint(network));
  run_pipeline(row_for(settings), network, settings, monitor);
}

}  // namespace arbopt
