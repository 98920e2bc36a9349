// Every method: its name, the options that it takes, and when `auto` lets it take turns. A method
// with several implementations has a row for each; the first row of a method is its default.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "network/network.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"
#include "search/contest.hpp"

namespace arbopt {

template <class Algebra>
using MethodFunction = void (*)(const BasicNetwork<Algebra>&, const Settings&,
                                BasicMonitor<typename Algebra::Value>&);

/// What is done to a network before the method sees it.
enum class Preparation {
  none,
  tidy,    ///< merge functions, drop impossible values and fixed variables
  reduce,  ///< also substitute and eliminate variables, and drop dominated values
};

/// How a row takes part in the turns of `auto`.
struct Admission {
  /// Rests on features that are quick to measure. It sees the settings of the whole run.
  bool (*when)(const Contest&, const Settings&) = nullptr;
  /// Whether such features also make it the favourite. Then it goes first, and keeps a large share.
  bool (*leads)(const Contest&, const Settings&) = nullptr;
  /// What it is judged by, for the user; {} stands for the width of the order.
  std::string_view bound;
  /// For a method that uses the contest, or shares its work among threads. Without
  /// this, or if it returns no worker, the row's `run` takes the turns on one thread.
  Worker (*enter)(const Contest&, const Settings&) = nullptr;
  bool uses_all_threads = false;
  bool minds_constraints = false;  ///< `when` and `enter` take native ones, though `run` does not
  bool gains_by_shifting = false;  ///< as a favourite, it waits for cost shifting
  double memory_share = kEntrantMemoryShare;
  int delay = 0;              ///< the others' work before its first turn, in first short searches
  double least_share = 0.04;  ///< of the work, however badly it does; the best has 1
};

struct MethodRow {
  Method method;
  std::string_view name;
  std::vector<Bound> bounds;  ///< the first is the default; empty if --bound does not apply
  MethodFunction<SumAlgebra> run = nullptr;
  // For costs that cannot be subtracted; see plan/valuations/other_algebras.hpp.
  MethodFunction<MaxAlgebra> run_on_maxima = nullptr;
  MethodFunction<LexAlgebra> run_on_levels = nullptr;
  Preparation preparation = Preparation::reduce;
  bool warm_start = true;  ///< a short local search supplies a first upper bound
  bool proves = true;      ///< given time, it always ends with a proof
  // What it takes to set up, beside the tables and caches that it fits to the memory.
  std::size_t bytes_per_item = 0;   ///< see Bulk
  std::size_t bytes_per_value = 0;  ///< of a large domain, beyond its share of the items
  std::size_t bytes_per_key = 0;    ///< of a native constraint; if there is one, also per item
  int engines = 0;
  bool takes_i_bound = false;
  bool takes_order = false;
  bool takes_branching = false;
  bool takes_partitions = false;
  bool takes_precompute = false;
  bool takes_constraints = false;  ///< native ones; other methods get them rewritten as tables
  bool prefers_rows = false;       ///< even where a hard sum would make a short chain of tables
  bool suits_soft_links = true;    ///< costs between variables; if not, it takes only a few
  std::optional<Admission> in_auto;
  /// For a method that needs the network before it is simplified: those of its searches that the
  /// network's features admit. They take turns with all the rest of `auto`.
  std::vector<Entrant> (*beside_auto)(const Rivalry&, const Settings&) = nullptr;
};

/// The entrants of `auto` get their first turns in this order.
std::span<const MethodRow> method_table();

/// The row that serves these options. Throws an Error that says what would apply, if none does.
const MethodRow& row_for(const Options& options);

}  // namespace arbopt
