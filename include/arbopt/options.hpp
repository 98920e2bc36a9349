#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "arbopt/evaluate.hpp"
#include "arbopt/model.hpp"

namespace arbopt {

enum class Method {
  automatic,
  hbfs,
  bb,
  csp_sequence,
  russian_doll,
  bucket,
  cluster_tree,
  btd,
  and_or,
  or_decomp,
  set_btd,
  best_first,
  dynamic_bb,
  local,
  packing,
  cliques,
  blocks,
  core,
  lp,
};

/// The lower bound of a search method.
enum class Bound {
  first_choice,
  nc,
  ac,
  fdac,
  edac,
  mini_bucket,
  mini_cluster,
  assignment,
  semidefinite,
  cycles
};

/// The variable order of Method::or_decomp.
enum class Branching { tree, dynamic, guided };

/// For Method::set_btd: the blocks of values that the search tries together. Values in no block
/// make one more.
struct Partition {
  int variable = 0;
  std::vector<std::vector<int>> blocks;
};

/// A rooted tree decomposition of a model. Bag 0 is the root.
struct Decomposition {
  std::vector<std::vector<int>> bags;  ///< of variables
  std::vector<int> parents;            ///< of each bag; -1 for the root
};

/// The state of a run, in the model's own units.
struct Progress {
  double seconds = 0;
  std::optional<Objective> objective;  ///< of the best solution so far
  std::optional<Objective> bound;      ///< proved
  std::string_view method;             ///< the one at work
};

/// An option that is set but does not apply to the method is an Error.
struct Options {
  Method method = Method::automatic;
  std::optional<Valuation> valuation;  ///< default: default_valuation(model)
  std::optional<Bound> bound;
  std::optional<int> i_bound;  ///< most variables in a mini-bucket or mini-cluster
  std::optional<Branching> branching;
  std::optional<double> coarse;       ///< set_btd: the percentage of variables left unsplit
  std::vector<Partition> partitions;  ///< set_btd: these take precedence over `coarse`
  bool precompute = false;            ///< best_first: compute all bounds before the search
  bool simplify = true;               ///< reduce the problem before the method starts

  std::vector<Observation> observations;
  Assignment start;  ///< an assignment to begin from, or empty
  /// An elimination order for the method to follow, or empty. The problem is then not simplified.
  std::vector<int> order;

  std::optional<double> time_limit;         ///< seconds of wall time
  std::optional<std::size_t> memory_limit;  ///< bytes; default: most of what the process may use
  double gap = 0;                           ///< stop once |objective - bound| <= gap * |objective|
  int threads = 0;                          ///< 0: the cores that the process may use
  std::uint64_t seed = 0;
  /// Rounding probabilities may hide a solution that is better by this times max(1, |objective|).
  double tolerance = 1e-6;

  /// The run stops soon after this becomes true. A signal handler may set it.
  const std::atomic<bool>* interrupt = nullptr;
  /// Called for each better solution, and about ten times a second; from any thread of the run,
  /// one call at a time. An exception from it ends the run and reaches the caller of solve.
  std::function<void(const Progress&)> on_progress;

  /// In place of `order`: a tree for the method to follow as it is.
  std::optional<Decomposition> decomposition;
  /// For sweeps by arbopt's developers, as "name=value". Any release may change the names.
  std::vector<std::string> tune;
};

/// The names of the command line, such as "and-or" and "first-choice".
std::string_view name_of(Method method);
std::string_view name_of(Bound bound);
std::string_view name_of(Branching branching);
std::string_view name_of(Valuation valuation);

/// All that name_of can give, in the order of the enumeration.
std::vector<std::string_view> method_names();
std::vector<std::string_view> bound_names();

/// The reverse of name_of. These throw an Error that lists the valid names.
Method method_named(std::string_view name);
Bound bound_named(std::string_view name);
Branching branching_named(std::string_view name);
Valuation valuation_named(std::string_view name);

}  // namespace arbopt
