#include "methods/best_first/search_order.hpp"

#include <algorithm>
#include <cmath>

#include "structure/greedy_order.hpp"
#include "structure/ordering.hpp"

namespace arbopt {
namespace {

constexpr Work kOrderingWork = 50'000'000;
constexpr std::size_t kLongestClique = 32;

SearchOrder described(Ordering ordering, const std::vector<bool>& kept) {
  const auto is_kept = [&](int variable) { return kept[variable]; };
  const auto decisive =
      ordering.variables.end() - std::ranges::find_if(ordering.variables, is_kept);
  return {std::move(ordering.variables), static_cast<int>(decisive),
          decisive > std::ranges::count(kept, true), ordering.width, ordering.cell_bits};
}

/// What is left once the other variables are gone: each connected set of them leaves one scope.
Hypergraph on_kept_variables(const Hypergraph& hypergraph, const std::vector<bool>& kept) {
  Hypergraph dropped{hypergraph.sizes, {}};
  std::vector<int> scope;
  for (int function = 0; function < hypergraph.scopes.size(); ++function) {
    scope.assign(hypergraph.scopes[function].begin(), hypergraph.scopes[function].end());
    std::erase_if(scope, [&](int variable) { return kept[variable]; });
    dropped.scopes.push_back(scope);
  }
  Hypergraph left{hypergraph.sizes, {}};
  const Components components = connected_components(dropped);
  for (int component = 0; component < components.count(); ++component) {
    scope.clear();
    for (const int function : components.functions[component]) {
      std::ranges::copy_if(hypergraph.scopes[function], std::back_inserter(scope),
                           [&](int variable) { return kept[variable]; });
    }
    std::ranges::sort(scope);
    scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
    left.scopes.push_back(scope);
  }
  for (int function = 0; function < hypergraph.scopes.size(); ++function) {
    if (dropped.scopes[function].empty()) left.scopes.push_back(hypergraph.scopes[function]);
  }
  return left;
}

/// The members of `start`, then the other dropped variables, then the kept ones.
std::vector<int> completed(std::vector<int> start, std::span<const int> dropped_order,
                           std::span<const int> kept_order, const std::vector<bool>& kept) {
  std::vector<bool> is_placed = kept;
  for (const int variable : start) is_placed[variable] = true;
  std::ranges::copy_if(dropped_order, std::back_inserter(start),
                       [&](int v) { return !is_placed[v]; });
  std::ranges::copy_if(kept_order, std::back_inserter(start), [&](int v) { return kept[v]; });
  return start;
}

}  // namespace

SearchOrder free_order(const Hypergraph& hypergraph, const std::vector<bool>& kept,
                       const Options& options, const Effort& effort) {
  return described(options.order.empty()
                       ? find_ordering(hypergraph, kOrderingWork, options.seed, effort)
                       : measure_order(hypergraph, options.order),
                   kept);
}

void improve(SearchOrder& order, const Hypergraph& hypergraph, const std::vector<bool>& kept,
             Work budget, Effort effort) {
  if (!order.repeats && order.decisive < kept.size()) return;
  // Each budget is larger than the last, so as a seed it gives new tries.
  OrderSearch search(hypergraph, budget, effort, order.elimination);
  if (effort.stopped()) return;
  search.improve(budget);
  order = described(search.best(), kept);
}

SearchOrder kept_last_order(const Hypergraph& hypergraph, const std::vector<bool>& kept,
                            const SearchOrder& free, std::uint64_t seed, Effort effort) {
  if (!free.repeats) return free;
  const std::vector<int> kept_order =
      find_ordering(on_kept_variables(hypergraph, kept), kOrderingWork, seed, effort).variables;
  std::vector<double> bits;
  bits.reserve(hypergraph.sizes.size());
  for (const int size : hypergraph.sizes) bits.push_back(std::log2(size));
  Rng random(seed);
  const std::vector<int> greedy =
      greedy_prefix(primal_graph(hypergraph, kLongestClique), bits, kept,
                    {.work_limit = kOrderingWork}, random, effort);
  return described(
      std::ranges::min(
          {measure_order(hypergraph, completed(greedy, free.elimination, kept_order, kept)),
           measure_order(hypergraph, completed({}, free.elimination, kept_order, kept))},
          {}, &Ordering::cell_bits),
      kept);
}

}  // namespace arbopt
