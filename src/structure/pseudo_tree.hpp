// The pseudo-tree of an elimination order, also called its bucket tree or elimination tree. The
// context of a variable is the set of its neighbours at the time it is eliminated, and its parent
// is the one of them that goes next. Every scope then lies on one path to a root, so the subtrees
// of a variable are independent once the path above them is assigned.
//
// The tree (Liu) and the size of each context (Gilbert, Ng and Peyton) are found in nearly linear
// time however wide the order is, because no context is ever listed.
#pragma once

#include <span>
#include <vector>

#include "structure/graph.hpp"

namespace arbopt {

struct PseudoTree {
  std::vector<int> parent;  ///< by variable; -1 for a root, of which each component has one
  std::vector<int> roots;
  Lists children;
  /// Each variable, followed at once by the rest of its subtree. Read backwards, this is an
  /// elimination order with the same contexts as the one given.
  std::vector<int> preorder;
  std::vector<int> position;      ///< of a variable in `preorder`
  std::vector<int> subtree_size;  ///< the variable included
  std::vector<int> depth;         ///< 0 for a root
  Lists buckets;                  ///< by variable: the functions of which it is the deepest
  std::vector<int> context_size;
  std::vector<double> context_bits;  ///< log2 of the number of assignments of the context

  int variable_count() const { return static_cast<int>(parent.size()); }
  std::span<const int> subtree(int variable) const {
    return std::span(preorder).subspan(position[variable], subtree_size[variable]);
  }
};

/// `order` lists every variable; its first is eliminated first, and becomes a leaf.
PseudoTree pseudo_tree(const Hypergraph& hypergraph, std::span<const int> order);

/// The context of each variable that is `wanted`, from the root down; empty lists for the others.
Lists contexts(const Hypergraph& hypergraph, const PseudoTree& tree,
               const std::vector<bool>& wanted);

/// The contexts of all variables.
Lists contexts(const Hypergraph& hypergraph, const PseudoTree& tree);

}  // namespace arbopt
