#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "differential/trial.hpp"
#include "support/random_constraint.hpp"
#include "support/random_decomposition.hpp"

namespace arbopt::testing {
namespace {

constexpr double kMostAssignments = 3000;

/// The ends of the range, or anything between with each magnitude as likely as another.
double random_value(Rng& rng, const Tunable& row) {
  if (rng.chance(0.3)) return rng.chance(0.6) ? row.least : row.most;
  const double value = row.least + std::expm1(rng.fraction() * std::log1p(row.most - row.least));
  return std::clamp(row.is_whole ? std::round(value) : value, row.least, row.most);
}

std::vector<Partition> random_partitions(Rng& rng, const Problem& problem) {
  std::vector<Partition> partitions;
  for (int variable = 0; variable < problem.sizes.size(); ++variable) {
    if (rng.chance(0.2)) continue;
    std::vector<std::vector<int>> blocks(rng.between(1, 4));
    for (int value = 0; value < problem.sizes[variable]; ++value) {
      if (rng.chance(0.9)) blocks[rng.below(blocks.size())].push_back(value);
    }
    partitions.push_back({variable, blocks});
  }
  return partitions;
}

void draw_other_valuation(Rng& rng, Trial& trial) {
  Problem& problem = trial.problem;
  if (trial.options.method == Method::bb && rng.chance(0.5) && !trial.options.i_bound) {
    trial.options.bound.reset();
  }
  if (problem.entries != Entries::costs) {
    trial.options.valuation = Valuation::fuzzy;
  } else if (rng.chance(0.4)) {
    trial.options.valuation = Valuation::possibilistic;
    problem.sense = Sense::minimize;
  } else {
    trial.options.valuation = Valuation::lexicographic;
    const int levels = rng.between(1, 8);
    for (ProblemFunction& function : problem.functions) {
      function.level = rng.below(levels);
      // One huge entry spreads the levels over several words, and leaves their ties as they are.
      auto& entries = function.table.entries;
      if (!entries.empty() && rng.chance(0.2)) entries[rng.below(entries.size())] = Cost{1} << 55;
    }
  }
}

Options random_options(Rng& rng, const MethodRow& row, const Problem& problem) {
  Options options{
      .method = row.method, .simplify = rng.chance(0.35), .threads = 1, .seed = rng.next()};
  if (!row.bounds.empty()) options.bound = rng.pick(row.bounds);
  if (row.takes_i_bound && rng.chance(0.7)) options.i_bound = rng.between(1, 5);
  if (row.takes_order && rng.chance(0.3)) {
    for (int v = 0; v < problem.sizes.size(); ++v) options.order.push_back(v);
    rng.shuffle(options.order);
  }
  if (row.takes_branching) options.branching = Branching{rng.below(3)};
  if (row.takes_partitions && rng.chance(0.6)) options.coarse = 25 * rng.below(5);
  if (row.takes_partitions && rng.chance(0.4)) options.partitions = random_partitions(rng, problem);
  options.precompute = row.takes_precompute && rng.chance(0.5);
  if (rng.chance(0.05)) options.valuation = Valuation::classical;
  if (rng.chance(0.1)) options.threads = rng.between(2, 3);
  while (!problem.sizes.empty() && rng.chance(0.1)) {
    const int variable = rng.below(static_cast<int>(problem.sizes.size()));
    options.observations.push_back({variable, rng.below(problem.sizes[variable])});
  }
  if (rng.chance(0.1)) {
    for (const int size : problem.sizes) options.start.push_back(rng.below(size));
  }
  return options;
}

/// The table as a sparse one, without the rows that have a hidden value.
CostTable without_hidden(const ProblemFunction& function, const std::vector<int>& sizes,
                         const std::vector<std::vector<bool>>& is_hidden) {
  const std::vector<int>& scope = function.scope;
  const CostTable& table = function.table;
  CostTable rest{.otherwise = table.is_sparse() ? table.otherwise : table.entries[0]};
  std::vector<int> tuple(scope.size());
  for (std::size_t row = 0; row < table.entries.size(); ++row) {
    bool stays = true;
    for (std::size_t i = scope.size(), cell = row; i-- > 0; cell /= sizes[scope[i]]) {
      tuple[i] = table.is_sparse() ? table.tuples[row * scope.size() + i] : cell % sizes[scope[i]];
      stays &= !is_hidden[scope[i]][tuple[i]];
    }
    if (!stays) continue;
    rest.entries.push_back(table.entries[row]);
    rest.tuples.insert(rest.tuples.end(), tuple.begin(), tuple.end());
  }
  return rest;
}

/// Takes most values of some variables out of all tables, and has domains of any size cut.
void draw_unlisted_values(Rng& rng, Trial& trial) {
  const std::vector<int>& sizes = trial.problem.sizes;
  trial.tuning.small_domain = 0;
  std::vector<std::vector<bool>> is_hidden;
  for (const int size : sizes) {
    const double share = rng.chance(0.6) ? 0.65 : 0;
    is_hidden.emplace_back();
    while (is_hidden.back().size() < size) is_hidden.back().push_back(rng.chance(share));
  }
  for (ProblemFunction& function : trial.problem.functions) {
    if (!function.constraint) function.table = without_hidden(function, sizes, is_hidden);
  }
  if (!sizes.empty() && rng.chance(0.2)) {
    const int variable = rng.below(static_cast<int>(sizes.size()));
    trial.options.observations.push_back({variable, rng.below(sizes[variable])});
  }
  if (trial.options.start.empty() && rng.chance(0.2)) {
    for (const int size : sizes) trial.options.start.push_back(rng.below(size));
  }
}

/// Leaves small costs on single variables, and mostly conflicts between them.
void draw_conflicts(Rng& rng, Problem& problem) {
  problem.entries = Entries::costs;
  std::erase_if(problem.functions, [](const auto& function) { return function.constraint; });
  const double density = rng.pick(std::array{0.05, 0.15, 0.4});
  for (auto& [scope, table, level, constraint] : problem.functions) {
    const bool stays_soft = cell_count(scope, problem.sizes) <= 30 && rng.chance(0.1);
    if (table.otherwise) table.otherwise = stays_soft ? rng.below(9) : 0;
    for (Cost& entry : table.entries) {
      if (scope.size() > 1 && !stays_soft) entry = rng.chance(density) ? kForbidden : 0;
      if (entry != kForbidden) entry %= 1000;
    }
  }
  for (int variable = 0; variable < problem.sizes.size(); ++variable) {
    std::vector<Cost> costs(problem.sizes[variable]);
    for (Cost& cost : costs) cost = rng.below(20);
    problem.functions.push_back({{variable}, {costs}});
  }
}

CostTable with_values_swapped(const ProblemFunction& function, std::span<const int> sizes, int size,
                              int a, int b) {
  std::vector<int> shape;
  for (const int variable : function.scope) shape.push_back(sizes[variable]);
  std::vector<int> places(shape.size());
  std::iota(places.begin(), places.end(), 0);
  const CostFunction plain{places, std::make_shared<CostTable>(function.table)};
  CostTable swapped;
  for_each_assignment(shape, [&](Assignment tuple) {
    for (const int place : places) {
      int& value = tuple[place];
      if (shape[place] == size && (value == a || value == b)) value = a + b - value;
    }
    swapped.entries.push_back(plain.at(tuple, shape));
  });
  return swapped;
}

/// Makes two values of one domain size interchangeable, by giving each table a mirror image.
void draw_interchangeable_values(Rng& rng, Trial& trial) {
  Problem& problem = trial.problem;
  const int size = problem.sizes.empty() ? 0 : rng.pick(problem.sizes);
  if (size < 2) return;
  const int a = rng.below(size - 1);
  const int b = rng.between(a + 1, size - 1);
  std::vector<ProblemFunction> functions;
  for (ProblemFunction function : problem.functions) {
    if (function.constraint || cell_count(function.scope, problem.sizes) > 1000) continue;
    for (Cost& entry : function.table.entries) entry = entry == kForbidden ? entry : entry % 1000;
    if (auto& otherwise = function.table.otherwise; otherwise && *otherwise != kForbidden)
      *otherwise %= 1000;
    for (int copy = 0; copy < 2; ++copy) {
      function.table = with_values_swapped(function, problem.sizes, size, a, b);
      functions.push_back(function);
    }
  }
  problem.functions = std::move(functions);
  trial.options.simplify = true;
}

/// One only, so that no optimum passes what a network can hold.
void draw_heaviest_weight(Rng& rng, Trial& trial) {
  Problem& problem = trial.problem;
  if (problem.entries != Entries::costs || trial.options.valuation || problem.functions.empty())
    return;
  auto& entries = problem.functions[rng.below(problem.functions.size())].table.entries;
  if (!entries.empty()) entries[rng.below(entries.size())] = Cost{1} << 61;
}

/// Rows that a solver with tolerances would get wrong.
void draw_huge_rows(Rng& rng, Problem& problem) {
  Model model;
  for (const int size : problem.sizes) model.add_variable(size);
  for (int rows = rng.between(1, 3); rows > 0; --rows) {
    std::vector<int> scope;
    std::vector<std::vector<std::int64_t>> weights;
    std::int64_t total = rng.between(-1, 1);
    for (int variable = 0; variable < problem.sizes.size(); ++variable) {
      if (rng.chance(0.2)) continue;
      scope.push_back(variable);
      for (std::int64_t& weight : weights.emplace_back(problem.sizes[variable]))
        weight = rng.between(-1, 1) * std::int64_t{1'000'000'000'000'000} + rng.between(-1, 1);
      total += rng.pick(weights.back());
    }
    const int row = model.add_linear(scope, weights, Relation{rng.below(3)}, total);
    problem.functions.push_back({.scope = scope, .constraint = model.functions()[row].constraint});
  }
}

/// Methods that hardly prune go through every combination of the helper variables' values.
bool helpers_would_swamp(const Trial& trial) {
  const Options& options = trial.options;
  if (options.method == Method::dynamic_bb || options.i_bound || !options.order.empty())
    return true;
  const auto is_constraint = [](const ProblemFunction& function) {
    return function.constraint != nullptr;
  };
  const bool eliminates =
      options.method == Method::bucket || options.method == Method::cluster_tree;
  return eliminates && std::ranges::count_if(trial.problem.functions, is_constraint) > 1;
}

}  // namespace

Tuning random_tuning(Rng& rng) {
  Tuning tuning;
  const auto isas = supported_isas();
  tuning.isa = rng.pick(isas);
  const double share = rng.pick(std::array{0.0, 0.2, 0.5, 1.0});
  for (const Tunable& row : tunables()) {
    if (rng.chance(share)) row.set(tuning, random_value(rng, row));
  }
  tuning.plant_start = false;
  // The defaults would mostly decide a small problem before the method starts, or before its cache
  // fills.
  tuning.warm_start = rng.chance(0.25);
  if (rng.chance(0.4)) tuning.probe_scale = 1e-4;
  if (rng.chance(0.3)) tuning.cache_bytes = rng.pick(std::array{0, 300, 3000});
  if (rng.chance(0.4)) tuning.cheap_tables = rng.pick(std::array{0, 3000});
  return tuning;
}

std::string describe(const Tuning& tuning) {
  std::string text = fmt::format("isa {}", static_cast<int>(tuning.isa));
  for (const Tunable& row : tunables()) {
    if (row.get(tuning) != row.usual)
      text += fmt::format(" --tune {}={}", row.name, row.get(tuning));
  }
  return text;
}

bool takes_every_valuation(const Options& options) {
  const Bound bound = options.bound.value_or(Bound::nc);
  const bool moves_costs = bound == Bound::ac || bound == Bound::fdac || bound == Bound::edac;
  return row_for(options).run_on_maxima != nullptr && !moves_costs;
}

Trial random_trial(const MethodRow& row, std::uint64_t seed) {
  Rng rng(seed);
  Trial trial{.problem = random_problem(rng, kMostAssignments)};
  trial.options = random_options(rng, row, trial.problem);
  trial.tuning = random_tuning(rng);
  if (takes_every_valuation(trial.options) && rng.chance(0.35)) draw_other_valuation(rng, trial);
  if (rng.chance(0.3)) {
    add_random_constraints(rng, trial.problem);
    trial.tuning.tabulated_cells = rng.pick(std::array{0, 0, 0, 8, 256});
    if (helpers_would_swamp(trial)) trial.tuning.tabulated_cells = 1 << 16;
  }
  if (rng.chance(0.25)) draw_unlisted_values(rng, trial);
  if (!row.suits_soft_links) draw_conflicts(rng, trial.problem);
  if (Rng own(seed + 3); row.suits_soft_links && own.chance(0.06))
    draw_interchangeable_values(own, trial);
  // Last, since it must cover the constraints too.
  if (row.takes_order && trial.options.order.empty() && rng.chance(0.4)) {
    trial.options.decomposition = random_decomposition(rng, trial.problem.model());
  }
  if (Rng own(seed + 1);
      (row.method == Method::core || row.method == Method::lp) && own.chance(0.1))
    draw_heaviest_weight(own, trial);
  if (Rng own(seed + 2); row.prefers_rows && own.chance(0.2)) {
    draw_huge_rows(own, trial.problem);
    trial.tuning.tabulated_cells = own.pick(std::array{0, 0, 256});
  }
  return trial;
}

std::string Trial::describe() const {
  std::string text =
      fmt::format("method {}, simplify {}, threads {}, seed {}", name_of(options.method),
                  options.simplify, options.threads, options.seed);
  if (options.valuation) text += fmt::format(", {}", name_of(*options.valuation));
  if (options.bound) text += fmt::format(", bound {}", name_of(*options.bound));
  if (options.i_bound) text += fmt::format(", i-bound {}", *options.i_bound);
  for (const int variable : options.order) text += fmt::format(", then x{}", variable);
  if (const auto& tree = options.decomposition) {
    text += fmt::format(", bags {} with parents {}", tree->bags, tree->parents);
  }
  if (options.branching) text += fmt::format(", branching {}", name_of(*options.branching));
  if (options.coarse) text += fmt::format(", coarse {}", *options.coarse);
  if (!options.partitions.empty()) text += ", with partitions";
  if (tuning.stop_after) text += fmt::format(", stop after {}", *tuning.stop_after);
  if (options.precompute) text += ", precompute";
  for (const auto& [variable, value] : options.observations) {
    text += fmt::format(", x{}={}", variable, value);
  }
  return text + "\n" + testing::describe(tuning) + "\n" + problem.describe();
}

}  // namespace arbopt::testing
