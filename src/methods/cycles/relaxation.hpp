// The cycle relaxation (Barahona and Mahjoub, 1986). A cut crosses every cycle an even number of
// times. So if an odd number of a cycle's edges are negated, its literals add up to at least 1.
//
// The linear program over such cycles is solved by the proximal method of multipliers
// (Rockafellar, 1976): edges are drawn to a centre, each cycle in turn gets the price that makes
// it hold, and the centre moves to the point that results. Floating point only proposes the
// prices. The bound is computed from them in integers, and is valid whatever they are.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "methods/cycles/spin_graph.hpp"
#include "util/effort.hpp"

namespace arbopt::cycles {

/// What the prices prove, in units of 2^-shift.
struct Certificate {
  using Wide = __int128;

  /// Rounded up.
  Cost bound() const { return static_cast<Cost>(-(-total >> shift)); }
  /// How far the bound is below a cost, before rounding.
  double distance_to(Cost cost) const {
    return std::ldexp(static_cast<double>((Wide{cost} << shift) - total), -shift);
  }
  /// Whether every solution that costs at most this gives the edge its cheaper value.
  bool decides(int edge, Cost most) const {
    return total + std::max(reduced_costs[edge], -reduced_costs[edge]) > Wide{most} << shift;
  }

  int shift = 0;
  Wide total = 0;
  std::vector<Wide> reduced_costs;
};

/// Calls that take a graph must get the one that it was made for. Those with an effort throw
/// Stopped.
class Relaxation {
 public:
  static constexpr std::size_t kCycleBytesPerEdge = 400;

  explicit Relaxation(const SpinGraph& graph);
  /// Keeps the cycles and prices that still say something.
  Relaxation(const Relaxation& before, const Contraction& contraction);

  /// For the next `ascend`. It may be there already.
  void add(std::span<const Literal> cycle, double price = 0);
  /// Drops the cycles that have long had no price, and then sweeps over the others.
  void ascend(const SpinGraph& graph, int sweeps, Effort& effort);
  Certificate certify(const SpinGraph& graph, Effort& effort) const;

  /// From 0 to 1.
  double value(int edge) const { return centre_[edge]; }
  /// The value before it is clamped: the further outside, the larger the edge's reduced cost.
  double leaning(int edge) const { return leanings_[literal_of(edge, 0)]; }
  /// The reduced cost that draws an edge from one value to the other in one move of the centre.
  double unit() const { return unit_; }
  /// For each spin, the prices of the cycles that pass through it.
  std::vector<double> spin_loads(const SpinGraph& graph) const;

  std::size_t literal_count() const { return literals_.size(); }
  /// No more cycles should be added, to keep the memory linear in the graph.
  bool is_full() const {
    return sizeof(Cycle) * cycles_.size() + sizeof(Literal) * literals_.size() >
           kCycleBytesPerEdge * centre_.size();
  }
  std::size_t bytes() const;

 private:
  struct Cycle {
    int first;  ///< in `literals_`
    int size;
    double price;  ///< in multiples of `unit_`
    std::uint32_t hash;
    int idle_rounds;
  };

  std::span<const Literal> literals_of(const Cycle& cycle) const {
    return {literals_.data() + cycle.first, static_cast<std::size_t>(cycle.size)};
  }
  void tidy_cycles();
  void compute_leanings(const SpinGraph& graph);
  template <std::size_t kSize>
  Work adjust_price(Cycle& cycle);
  void sweep(Effort& effort);
  void move_centre();
  void balance(std::span<const double> old_centre, std::span<const double> old_prices);

  double unit_;
  std::vector<Cycle> cycles_;
  std::vector<Literal> literals_;
  std::vector<double> centre_;
  std::vector<double> leanings_;  ///< of each literal; an edge's two add up to 1
};

}  // namespace arbopt::cycles
