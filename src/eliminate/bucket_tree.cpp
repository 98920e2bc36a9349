#include "eliminate/bucket_tree.hpp"

#include <algorithm>
#include <numeric>

#include "structure/pseudo_tree.hpp"

namespace arbopt {

Hypergraph without_fixed_variables(const Hypergraph& hypergraph) {
  Hypergraph free{hypergraph.sizes, {}};
  std::vector<int> scope;
  for (int function = 0; function < hypergraph.scopes.size(); ++function) {
    scope.assign(hypergraph.scopes[function].begin(), hypergraph.scopes[function].end());
    std::erase_if(scope, [&](int variable) { return hypergraph.sizes[variable] == 1; });
    free.scopes.push_back(scope);
  }
  return free;
}

BucketTree::BucketTree(const Hypergraph& hypergraph, std::span<const int> order)
    : number(order.size()), original(order.size()) {
  const Hypergraph free = without_fixed_variables(hypergraph);
  const PseudoTree tree = pseudo_tree(free, order);
  std::vector<int> siblings;
  const auto number_siblings = [&](std::span<const int> unsorted, int next) {
    siblings.assign(unsorted.begin(), unsorted.end());
    std::ranges::sort(siblings, {}, [&](int v) { return std::pair(tree.subtree_size[v], v); });
    for (const int variable : siblings) {
      number[variable] = next;
      original[next] = variable;
      next += tree.subtree_size[variable];
    }
  };
  number_siblings(tree.roots, 0);
  for (const int v : tree.preorder) number_siblings(tree.children[v], number[v] + 1);

  for (const int variable : original) {
    shape.sizes.push_back(free.sizes[variable]);
    parent.push_back(tree.parent[variable] < 0 ? -1 : number[tree.parent[variable]]);
    subtree_end.push_back(number[variable] + tree.subtree_size[variable]);
    context_bits.push_back(tree.context_bits[variable]);
  }
  std::vector<int> scope;
  for (int function = 0; function < free.scopes.size(); ++function) {
    scope.clear();
    for (const int variable : free.scopes[function]) scope.push_back(number[variable]);
    std::ranges::sort(scope);
    shape.scopes.push_back(scope);
  }
}

std::vector<int> BucketTree::elimination_order() const {
  std::vector<int> order(variable_count());
  std::iota(order.rbegin(), order.rend(), 0);
  return order;
}

Assignment BucketTree::in_old_numbers(std::span<const int> assignment) const {
  Assignment old(assignment.size());
  for (int v = 0; v < assignment.size(); ++v) old[original[v]] = assignment[v];
  return old;
}

}  // namespace arbopt
