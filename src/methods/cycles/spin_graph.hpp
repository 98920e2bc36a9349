// The graph that is to be cut, and its contraction. Costs are doubled, as in SpinForm.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "simplify/spin_form.hpp"

namespace arbopt::cycles {

/// Twice a spin or an edge, plus 1 if it is negated. An edge's value is 1 if its ends differ.
using Literal = int;
constexpr Literal literal_of(int index, int negated) { return 2 * index + negated; }
constexpr int index_of(Literal literal) { return literal >> 1; }
constexpr int sign_of(Literal literal) { return literal & 1; }

/// 0 or 1 for each spin.
using Spins = std::vector<int>;

class SpinGraph {
 public:
  /// Its ends are in any order, and its weight may be 0.
  using Edge = SpinForm::Edge;
  struct Arc {
    int to;
    int edge;
  };

  SpinGraph(int spins, Cost constant, std::vector<Edge> edges);

  int spin_count() const { return static_cast<int>(starts_.size()) - 1; }
  int edge_count() const { return static_cast<int>(edges_.size()); }
  /// The cost if all spins are equal.
  Cost constant() const { return constant_; }
  const std::vector<Edge>& edges() const { return edges_; }
  Cost weight(int edge) const { return edges_[edge].weight; }
  int other_end(int edge, int spin) const {
    return edges_[edge].first ^ edges_[edge].second ^ spin;
  }
  std::span<const Arc> arcs(int spin) const {
    return {arcs_.data() + starts_[spin], arcs_.data() + starts_[spin + 1]};
  }
  int degree(int spin) const { return starts_[spin + 1] - starts_[spin]; }
  /// The spin with most edges. Where there are unary costs, it is the one that carries them.
  int hub() const { return hub_; }

  Cost cost_of(const Spins& values) const;
  /// The cost if every edge could have its cheaper value.
  Cost trivial_bound() const;
  /// The median magnitude, which ignores the huge weights that stand for hard constraints.
  double typical_weight() const;
  std::size_t bytes() const;

 private:
  Cost constant_;
  std::vector<Edge> edges_;
  std::vector<int> starts_;
  std::vector<Arc> arcs_;
  int hub_ = 0;
};

/// Classes of spins that are tied to be equal or opposite: union-find with parities.
class Ties {
 public:
  explicit Ties(int spins);

  /// Does nothing if the two are in one class already. A lone `spin` does not become a leader.
  void tie(int spin, int other, int differ);
  /// The literal of its class's leader that the spin equals.
  Literal leader_of(int spin);
  int class_count() const { return class_count_; }
  bool empty() const { return class_count_ == std::ssize(parents_); }

 private:
  std::vector<Literal> parents_;
  std::vector<int> sizes_;
  int class_count_;
};

/// A graph with one spin for each class, and no parallel edges.
struct Contraction {
  // The images of an edge within a class. Like literals, they differ in the last bit.
  static constexpr Literal kZero = -2;
  static constexpr Literal kOne = -1;

  SpinGraph graph;
  std::vector<Literal> spin_images;
  std::vector<Literal> edge_images;
};

Contraction contract(const SpinGraph& graph, Ties& ties);

}  // namespace arbopt::cycles
