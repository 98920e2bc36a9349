#include "questions/query/query_problem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "eliminate/bucket_tree.hpp"
#include "structure/greedy_order.hpp"
#include "structure/pseudo_tree.hpp"

namespace arbopt {
namespace {

/// A part with no more cells than 2 to the power of this is summed sooner than ordered.
constexpr double kUnorderedPartBits = 9;
/// No table on a boundary of more bits will ever be made, so its order is only for bounds.
constexpr double kMostBoundaryBits = 30;
/// As in the search for an order, longer scopes are not seen as cliques.
constexpr std::size_t kLongestQueryClique = 32;
constexpr Work kQueryGreedyWork = 20'000'000;
constexpr Work kQueryOrderWork = 2'000'000;

std::vector<int> boundary_numbers(const QueryPart& part) {
  std::vector<int> numbers(part.boundary().size());
  std::iota(numbers.begin(), numbers.end(), part.summed);
  return numbers;
}

/// Completes the start of an order with the summed variables of `rest`, and then the boundary.
std::vector<int> boundary_last(const QueryPart& part, std::span<const int> start,
                               std::span<const int> rest) {
  std::vector<int> order;
  std::vector<bool> is_placed(part.summed);
  for (const auto list : {start, rest}) {
    for (const int variable : list) {
      if (variable >= part.summed || is_placed[variable]) continue;
      is_placed[variable] = true;
      order.push_back(variable);
    }
  }
  std::ranges::copy(boundary_numbers(part), std::back_inserter(order));
  return order;
}

void offer_open_order(QueryPart& part, const Hypergraph& shape, std::span<const int> start) {
  Ordering ordering =
      measure_order(shape, boundary_last(part, start, part.given_boundary.variables));
  if (ordering.cell_bits < part.open_boundary.cell_bits) part.open_boundary = std::move(ordering);
}

std::vector<int> greedy_before_boundary(const QueryPart& part, const Hypergraph& shape,
                                        GreedyRule rule, Rng& random, Effort& effort) {
  std::vector<double> bits;
  for (const int size : shape.sizes) bits.push_back(std::log2(size));
  std::vector<bool> is_postponed(part.summed, false);
  is_postponed.resize(bits.size(), true);
  rule.bit_limit = HUGE_VAL;
  return greedy_prefix(primal_graph(shape, kLongestQueryClique), bits, is_postponed, rule, random,
                       effort);
}

/// With the boundary as one more scope, any order fills the graph to a chordal one in which that is
/// a clique. Min-fill then finds an order that ends with it and is no wider.
void search_open_order(QueryPart& part, const Hypergraph& shape, Work work, Rng& random,
                       Effort& effort) {
  Hypergraph closed = shape;
  closed.scopes.push_back(boundary_numbers(part));
  OrderSearch search(closed, random.next(), effort, part.open_boundary.variables);
  search.improve(work);
  effort.spend_or_throw(0);
  if (search.best().cell_bits >= part.open_boundary.cell_bits) return;
  if (search.best().width >= kLongestQueryClique) return;
  const Lists others = contexts(closed, pseudo_tree(closed, search.best().variables));
  Hypergraph filled{shape.sizes, {}};
  for (int variable = 0; variable < others.size(); ++variable) {
    std::vector<int> clique(others[variable].begin(), others[variable].end());
    clique.push_back(variable);
    filled.scopes.push_back(clique);
  }
  offer_open_order(
      part, shape,
      greedy_before_boundary(part, filled, {.work_limit = kQueryGreedyWork}, random, effort));
}

void improve_part_orders(QueryPart& part, Work work, bool is_first, Rng& random, Effort& effort) {
  if (part.open_boundary.cell_bits <= kUnorderedPartBits) return;
  const Hypergraph given = shape_given_boundary(part);
  OrderSearch search(given, random.next(), effort,
                     is_first ? std::vector<int>() : part.given_boundary.variables);
  search.improve(work / 2);
  effort.spend_or_throw(0);
  part.given_boundary = measure_order(given, boundary_last(part, search.best().variables, {}));

  const Hypergraph shape = hypergraph_of(part.network);
  offer_open_order(part, shape, {});
  const GreedyRule rule{.noise = is_first ? 0 : random.fraction(), .work_limit = kQueryGreedyWork};
  const std::vector<int> greedy = greedy_before_boundary(part, shape, rule, random, effort);
  offer_open_order(part, shape, greedy);
  Ordering bushy = measure_order(shape, boundary_last(part, greedy, part.given_boundary.variables));
  if (is_first || bushy.cell_bits < part.bushy.cell_bits) part.bushy = std::move(bushy);
  if (cell_count(boundary_numbers(part), shape.sizes) <= std::exp2(kMostBoundaryBits))
    search_open_order(part, shape, work / 2, random, effort);
}

}  // namespace

Hypergraph shape_given_boundary(const QueryPart& part) {
  Hypergraph shape = hypergraph_of(part.network);
  std::fill(shape.sizes.begin() + part.summed, shape.sizes.end(), 1);
  return without_fixed_variables(shape);
}

QueryProblem::QueryProblem(FactorNetwork factors, std::vector<bool> queried,
                           std::span<const int> order, const Settings& settings, Effort& effort)
    : network(std::move(factors)),
      is_queried(std::move(queried)),
      part_of(is_queried.size(), -1),
      given_order(order.begin(), order.end()) {
  Hypergraph summed = hypergraph_of(network);
  for (int variable = 0; variable < is_queried.size(); ++variable) {
    if (is_queried[variable]) summed.sizes[variable] = 1;
    // Over one value, the sum is the maximum.
    is_queried[variable] = summed.sizes[variable] == 1;
  }
  summed = without_fixed_variables(summed);
  for (int function = 0; function < summed.scopes.size(); ++function) {
    if (summed.scopes[function].empty()) query_factors.push_back(function);
  }
  std::vector<int> position(is_queried.size());
  for (int i = 0; i < order.size(); ++i) position[order[i]] = i;

  const Components components = connected_components(summed);
  std::vector<int> number(is_queried.size(), -1);
  for (int component = 0; component < components.count(); ++component) {
    const auto members = components.variables[component];
    if (is_queried[members[0]]) continue;
    effort.spend_or_throw(3000 + 500 * std::ssize(components.functions[component]));
    QueryPart& part = parts.emplace_back();
    const auto number_of = [&](int variable) {
      if (number[variable] >= 0) return number[variable];
      part.variables.push_back(variable);
      part.network.sizes.push_back(network.sizes[variable]);
      return number[variable] = part.network.variable_count() - 1;
    };
    std::vector<int> in_order(members.begin(), members.end());
    std::ranges::stable_sort(in_order, {}, [&](int variable) { return position[variable]; });
    for (const int variable : in_order) {
      part_of[variable] = static_cast<int>(parts.size()) - 1;
      part.summed = number_of(variable) + 1;
    }
    for (const int function : components.functions[component]) {
      for (int& variable : part.network.functions.emplace_back(network.functions[function]).scope)
        variable = number_of(variable);
    }
    for (const int variable : part.boundary()) number[variable] = -1;
    std::vector<int> plain(part.variables.size());
    std::iota(plain.begin(), plain.end(), 0);
    part.given_boundary = measure_order(shape_given_boundary(part), plain);
    part.bushy = part.open_boundary = measure_order(hypergraph_of(part.network), plain);
  }
  improve_orders(kQueryOrderWork, settings, effort);
}

void QueryProblem::improve_orders(Work work, const Settings& settings, Effort& effort) {
  if (!given_order.empty()) return;
  Rng random(settings.seed + order_searches);
  const bool is_first = order_searches++ == 0;
  // The parts share the work by what their sums cost, up to a size that is out of reach anyway.
  const auto weight = [](const QueryPart& part) {
    return std::exp2(std::min(part.open_boundary.cell_bits, kMostBoundaryBits));
  };
  double total = 0;
  for (const QueryPart& part : parts) total += weight(part);
  for (QueryPart& part : parts) {
    const auto share = static_cast<Work>(static_cast<double>(work) * weight(part) / total);
    if (is_first || share >= kQueryOrderWork)
      improve_part_orders(part, share, is_first, random, effort);
  }
}

std::vector<int> QueryProblem::elimination_order(Ordering QueryPart::*ordering,
                                                 const Settings& settings, Effort& effort) const {
  std::vector<int> order;
  Hypergraph top{network.sizes, {}};
  for (const QueryPart& part : parts) {
    // A long scope is ordered as a path, so neighbours in the part's order should follow each
    // other.
    std::vector<int> position(part.variables.size(), part.summed);
    for (int i = 0; i < part.summed; ++i) {
      const int variable = (part.*ordering).variables[i];
      position[variable] = i;
      order.push_back(part.variables[variable]);
    }
    for (const Factor& factor : part.network.functions) {
      int first = part.summed;
      for (const int member : factor.scope) {
        if (member < part.summed) first = std::min(first, position[member]);
      }
      for (const int member : factor.scope) {
        if (member >= part.summed) position[member] = std::min(position[member], first);
      }
    }
    std::vector<int> boundary = boundary_numbers(part);
    std::ranges::stable_sort(boundary, {}, [&](int member) { return position[member]; });
    for (int& member : boundary) member = part.variables[member];
    top.scopes.push_back(boundary);
  }
  for (const int function : query_factors) top.scopes.push_back(network.functions[function].scope);
  OrderSearch search(top, settings.seed, effort, given_order);
  if (given_order.empty()) search.improve(kQueryOrderWork);
  effort.spend_or_throw(0);
  for (const int variable : search.best().variables) {
    if (is_queried[variable]) order.push_back(variable);
  }
  return order;
}

}  // namespace arbopt
