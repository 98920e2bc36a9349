#include "plan/method_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <string>

#include "methods/and_or/and_or.hpp"
#include "methods/assignment/assignment_search.hpp"
#include "methods/bb/branch_and_bound.hpp"
#include "methods/bb/first_choice.hpp"
#include "methods/bb/forward_checking.hpp"
#include "methods/best_first/best_first.hpp"
#include "methods/best_first/mini_cluster_bb.hpp"
#include "methods/blocks/block_bound.hpp"
#include "methods/btd/btd.hpp"
#include "methods/bucket/bucket.hpp"
#include "methods/cliques/clique_search.hpp"
#include "methods/core/core.hpp"
#include "methods/csp_sequence/csp_sequence.hpp"
#include "methods/cycles/cycles_search.hpp"
#include "methods/dynamic_bb/dynamic_bb.hpp"
#include "methods/hbfs/hbfs.hpp"
#include "methods/local/local_search.hpp"
#include "methods/lp/branch_and_cut.hpp"
#include "methods/mini_bucket_search/mini_bucket_search.hpp"
#include "methods/or_decomp/or_decomp.hpp"
#include "methods/packing/packing_search.hpp"
#include "methods/russian_doll/russian_doll.hpp"
#include "methods/semidefinite/semidefinite_search.hpp"
#include "methods/set_btd/set_btd.hpp"
#include "model/option_names.hpp"
#include "network/footprint.hpp"
#include "plan/auto/automatic.hpp"
#include "plan/valuations/thresholds.hpp"
#include "plan/valuations/wide_levels.hpp"
#include "plan/valuations/word_by_word.hpp"

namespace arbopt {
namespace {

bool always(const Contest& /*contest*/, const Settings& /*settings*/) { return true; }

bool has_room_for_copies(const Contest& contest, const Settings& settings) {
  return can_copy_tables(contest.network, settings.memory_bytes);
}

bool is_selection(const Contest& contest, const Settings& /*settings*/) {
  return contest.is_selection;
}

/// The dolls take far more for each value of a large domain than the other entrants do.
bool is_selection_with_room_for_dolls(const Contest& contest, const Settings& settings) {
  const std::size_t need =
      row_for({.method = Method::russian_doll}).bytes_per_value * Bulk(contest.network).values;
  return need <= settings.memory_bytes / 4 && contest.is_selection;
}

bool is_thin(const Contest& contest, const Settings& settings) {
  return contest.order.width * settings.tuning.thin_ratio < contest.network.variable_count();
}

/// Then mini-buckets come so close to whole buckets that little is left to search.
bool is_narrow(const Contest& contest, const Settings& settings) {
  return contest.order.cell_bits <= settings.tuning.narrow_bits && is_thin(contest, settings) &&
         !contest.is_selection;
}

bool has_soft_links(const Contest& contest, const Settings& /*settings*/) {
  return !contest.is_selection;
}

bool is_wide(const Contest& contest, const Settings& settings) {
  return !is_thin(contest, settings);
}

bool is_sparse(const Contest& contest, const Settings& /*settings*/) {
  constexpr std::size_t kFunctionsPerVariable = 5;
  return contest.network.functions.size() <= kFunctionsPerVariable * contest.network.sizes.size();
}

std::vector<MethodRow> make_table() {
  const std::vector soft_arc = {Bound::edac, Bound::fdac, Bound::ac, Bound::nc};
  return {
      {.method = Method::automatic,
       .name = "auto",
       .run = solve_automatically,
       .run_on_maxima = bisect_thresholds,
       .run_on_levels = solve_wide_levels,
       .bytes_per_item = 300,
       .bytes_per_value = 40,
       .bytes_per_key = 128,
       .engines = 2,
       .takes_constraints = true,
       .prefers_rows = true},
      {.method = Method::and_or,
       .name = "and-or",
       .bounds = soft_arc,
       .run = and_or,
       .bytes_per_item = 50,
       .engines = 1,
       .takes_order = true},
      {.method = Method::and_or,
       .name = "and-or",
       .bounds = {Bound::mini_bucket},
       .run = mini_bucket_and_or,
       .warm_start = false,
       .bytes_per_item = 160,
       .bytes_per_value = 40,
       .takes_i_bound = true,
       .takes_order = true,
       .in_auto = {{.when = always,
                    .leads = is_narrow,
                    .bound = "mini-buckets, at width {}",
                    .enter = enter_mini_bucket_and_or,
                    .uses_all_threads = true,
                    .gains_by_shifting = true,
                    .memory_share = 0.45}}},
      {.method = Method::hbfs,
       .name = "hbfs",
       .bounds = soft_arc,
       .run = hbfs,
       .engines = 1,
       .takes_constraints = true,
       .in_auto = {{.when = always,
                    .bound = "EDAC",
                    .enter = enter_hbfs,
                    .uses_all_threads = true,
                    .least_share = 0.12}}},
      {.method = Method::local,
       .name = "local",
       .run = local_search,
       .warm_start = false,
       .proves = false,
       .bytes_per_item = 80,
       .bytes_per_value = 16,
       .bytes_per_key = 80,
       .takes_constraints = true,
       .prefers_rows = true,
       .in_auto = {{.when = always}}},
      {.method = Method::cliques,
       .name = "cliques",
       .run = clique_search,
       .preparation = Preparation::tidy,
       .bytes_per_item = 80,
       .bytes_per_value = 40,
       .engines = 1,
       .in_auto = {{.when = has_room_for_copies,
                    .bound = "EDAC with cliques",
                    .enter = enter_clique_search,
                    .uses_all_threads = true,
                    .delay = 1}}},
      {.method = Method::packing,
       .name = "packing",
       .run = packing_search,
       .preparation = Preparation::tidy,
       .bytes_per_item = 80,
       .bytes_per_value = 40,
       .suits_soft_links = false,
       .in_auto = {{.when = is_selection,
                    .leads = is_wide,
                    .bound = "covers by cliques of conflicts",
                    .enter = enter_packing_search,
                    .uses_all_threads = true}}},
      // Elimination would turn exclusions, which the dolls test a word at a time, into costs.
      {.method = Method::russian_doll,
       .name = "russian-doll",
       .run = russian_doll,
       .preparation = Preparation::tidy,
       .bytes_per_item = 250,
       .bytes_per_value = 240,
       .takes_order = true,
       .in_auto = {{.when = is_selection_with_room_for_dolls,
                    .leads = is_thin,
                    .bound = "the solved dolls",
                    .least_share = 0.12}}},
      {.method = Method::btd,
       .name = "btd",
       .bounds = soft_arc,
       .run = btd,
       .bytes_per_item = 50,
       .engines = 1,
       .takes_order = true},
      {.method = Method::blocks,
       .name = "blocks",
       .run = solve_by_blocks,
       .bytes_per_item = 150,
       .engines = 1,
       .in_auto = {{.when = is_thin,
                    .bound = "loosely joined blocks, each solved alone",
                    .enter = enter_blocks,
                    .delay = 10}}},
      // Simplification would turn clauses into tables, and the SAT solver has its own.
      {.method = Method::core,
       .name = "core",
       .run = core_guided_search,
       .run_on_maxima = bisect_thresholds,
       .run_on_levels = solve_word_by_word,
       .preparation = Preparation::none,
       .warm_start = false,
       .takes_constraints = true,
       .beside_auto = enter_core},
      // Simplification would turn rows into tables, and it has a presolve of its own.
      {.method = Method::lp,
       .name = "lp",
       .run = branch_and_cut,
       .preparation = Preparation::none,
       .warm_start = false,
       .takes_constraints = true,
       .prefers_rows = true,
       .beside_auto = enter_lp},
      {.method = Method::bb,
       .name = "bb",
       .bounds = soft_arc,
       .run = branch_and_bound,
       .run_on_maxima = forward_checking_search<MaxAlgebra>,
       .run_on_levels = forward_checking_search<LexAlgebra>,
       .engines = 1,
       .takes_constraints = true},
      {.method = Method::bb,
       .name = "bb",
       .bounds = {Bound::first_choice},
       .run = first_choice_search<SumAlgebra>,
       .run_on_maxima = first_choice_search<MaxAlgebra>,
       .run_on_levels = first_choice_search<LexAlgebra>,
       .preparation = Preparation::none,
       .warm_start = false,
       .bytes_per_item = 40,
       .bytes_per_value = 32},
      {.method = Method::bb,
       .name = "bb",
       .bounds = {Bound::mini_bucket},
       .run = mini_bucket_bb,
       .warm_start = false,
       .bytes_per_item = 160,
       .bytes_per_value = 16,
       .takes_i_bound = true,
       .takes_order = true},
      {.method = Method::bb,
       .name = "bb",
       .bounds = {Bound::mini_cluster},
       .run = mini_cluster_bb,
       .preparation = Preparation::tidy,
       .bytes_per_item = 160,
       .bytes_per_value = 48,
       .takes_i_bound = true,
       .takes_order = true},
      {.method = Method::bb,
       .name = "bb",
       .bounds = {Bound::assignment},
       .run = assignment_search,
       .preparation = Preparation::tidy,
       .bytes_per_item = 160,
       .bytes_per_value = 40,
       .in_auto = {{.when = suits_assignment,
                    .leads = always,
                    .bound = "assignment problems",
                    .enter = enter_assignment,
                    .uses_all_threads = true,
                    .minds_constraints = true}}},
      {.method = Method::bb,
       .name = "bb",
       .bounds = {Bound::semidefinite},
       .run = semidefinite_search,
       .preparation = Preparation::tidy,
       .bytes_per_item = 160,
       .bytes_per_value = 40,
       .in_auto = {{.when = suits_semidefinite,
                    .leads = has_soft_links,
                    .bound = "a semidefinite relaxation",
                    .enter = enter_semidefinite,
                    .uses_all_threads = true}}},
      {.method = Method::bb,
       .name = "bb",
       .bounds = {Bound::cycles},
       .run = cycles_search,
       .preparation = Preparation::tidy,
       .bytes_per_item = 160,
       .bytes_per_value = 40,
       .in_auto = {{.when = suits_cycles,
                    .leads = is_sparse,
                    .bound = "frustrated cycles",
                    .enter = enter_cycles,
                    .uses_all_threads = true}}},
      {.method = Method::csp_sequence,
       .name = "csp-sequence",
       .bounds = soft_arc,
       .run = csp_sequence,
       .engines = 1},
      {.method = Method::or_decomp,
       .name = "or-decomp",
       .bounds = soft_arc,
       .run = or_decomp,
       .bytes_per_item = 50,
       .engines = 1,
       .takes_order = true,
       .takes_branching = true},
      {.method = Method::dynamic_bb,
       .name = "dynamic-bb",
       .run = dynamic_branch_and_bound,
       .preparation = Preparation::tidy,
       .bytes_per_item = 100,
       .bytes_per_value = 48},
      {.method = Method::bucket,
       .name = "bucket",
       .run = bucket_elimination<SumAlgebra>,
       .run_on_maxima = bucket_elimination<MaxAlgebra>,
       .run_on_levels = bucket_elimination<LexAlgebra>,
       .preparation = Preparation::tidy,
       .warm_start = false,
       .bytes_per_item = 80,
       .takes_order = true},
      {.method = Method::cluster_tree,
       .name = "cluster-tree",
       .run = cluster_tree_elimination<SumAlgebra>,
       .run_on_maxima = cluster_tree_elimination<MaxAlgebra>,
       .run_on_levels = cluster_tree_elimination<LexAlgebra>,
       .preparation = Preparation::tidy,
       .warm_start = false,
       .bytes_per_item = 80,
       .takes_order = true},
      // Partitions name the model's variables and values, so nothing may renumber them.
      {.method = Method::set_btd,
       .name = "set-btd",
       .run = set_btd<SumAlgebra>,
       .run_on_maxima = set_btd<MaxAlgebra>,
       .run_on_levels = set_btd<LexAlgebra>,
       .preparation = Preparation::none,
       .bytes_per_item = 80,
       .takes_order = true,
       .takes_partitions = true},
      {.method = Method::best_first,
       .name = "best-first",
       .bounds = {Bound::mini_bucket, Bound::mini_cluster},
       .run = best_first<SumAlgebra>,
       .run_on_maxima = best_first<MaxAlgebra>,
       .run_on_levels = best_first<LexAlgebra>,
       .preparation = Preparation::tidy,
       .warm_start = false,
       .bytes_per_item = 160,
       .bytes_per_value = 16,
       .takes_i_bound = true,
       .takes_order = true,
       .takes_precompute = true},
  };
}

bool takes(const MethodRow& row, Bound bound) {
  return std::ranges::find(row.bounds, bound) != row.bounds.end();
}

/// Throws unless the row is one of those that take the option.
template <class Predicate>
void require(const MethodRow& row, std::string_view option, Predicate takes_option) {
  if (takes_option(row)) return;
  std::string takers;
  for (const MethodRow& other : method_table()) {
    if (!takes_option(other)) continue;
    takers += fmt::format("{}--method {}", takers.empty() ? "" : ", ", name_of(other.method));
    const bool is_default = &other == &row_for({.method = other.method});
    if (!is_default) takers += fmt::format(" --bound {}", name_of(other.bounds.front()));
  }
  throw Error(fmt::format("{} does not apply to --method {} as chosen; it applies to {}", option,
                          name_of(row.method), takers));
}

}  // namespace

std::span<const MethodRow> method_table() {
  static const std::vector<MethodRow> table = make_table();
  return table;
}

std::string_view name_of(Method method) {
  const auto row = std::ranges::find(method_table(), method, &MethodRow::method);
  if (row == method_table().end()) throw std::out_of_range("no such method");
  return row->name;
}

std::vector<std::string_view> method_names() {
  std::vector<std::string_view> names;
  for (const MethodRow& row : method_table()) {
    const auto index = static_cast<std::size_t>(row.method);
    names.resize(std::max(names.size(), index + 1));
    names[index] = row.name;
  }
  return names;
}

Method method_named(std::string_view name) {
  return Method{position_of_name(method_names(), name, "method")};
}

const MethodRow& row_for(const Options& options) {
  const MethodRow* chosen = nullptr;
  for (const MethodRow& row : method_table()) {
    if (row.method != options.method) continue;
    if (chosen == nullptr || (options.bound && takes(row, *options.bound))) chosen = &row;
  }
  if (chosen == nullptr) throw Error(fmt::format("no such method: {}", name_of(options.method)));
  if (const auto bound = options.bound) {
    require(*chosen, fmt::format("--bound {}", name_of(*bound)),
            [&](const MethodRow& row) { return takes(row, *bound); });
  }
  if (options.i_bound) require(*chosen, "--i-bound", std::mem_fn(&MethodRow::takes_i_bound));
  if (!options.order.empty() || options.decomposition) {
    require(*chosen, "--order", std::mem_fn(&MethodRow::takes_order));
  }
  if (options.branching) require(*chosen, "--branching", std::mem_fn(&MethodRow::takes_branching));
  if (options.coarse || !options.partitions.empty()) {
    require(*chosen, options.coarse ? "--coarse" : "--partition",
            std::mem_fn(&MethodRow::takes_partitions));
  }
  if (options.precompute) {
    require(*chosen, "--precompute", std::mem_fn(&MethodRow::takes_precompute));
  }
  return *chosen;
}

}  // namespace arbopt
