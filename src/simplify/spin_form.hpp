// A network of two-valued variables and functions on at most two, as a weighted graph to be cut:
// the common form of max-cut, QUBO, spin glasses and Max-2SAT. Each variable is a spin, and one
// more spin, the reference, always has the value 0 and carries the unary costs. The form does not
// depend on how the network spreads its costs over unary and binary functions.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "network/network.hpp"
#include "util/effort.hpp"

namespace arbopt {

struct SpinForm {
  /// Its weight counts if the two spins differ. No two edges have the same ends.
  struct Edge {
    int first;
    int second;   ///< above `first`
    Cost weight;  ///< not 0
  };
  /// The weights' magnitudes and the constant's add up to less.
  static constexpr Cost kMostWeight = Cost{1} << 58;

  /// Entries are cut down to what shows that they do not beat `upper_bound`. Nothing if the network
  /// is not made of spins, if its costs are too large, or if `effort` stops.
  static std::optional<SpinForm> of(const Network& network, Cost upper_bound, Effort& effort);

  /// The last spin. The others are the network's variables.
  int reference() const { return spins - 1; }

  /// Twice the cost of the assignment that the values (0 or 1, for all spins) stand for, if that is
  /// below the upper bound. Otherwise at least twice that bound.
  Cost doubled_cost(std::span<const int> values) const;
  /// Changing all spins changes no cost, so the reference may have either value.
  Assignment assignment_of(std::span<const int> values) const;

  int spins = 1;
  Cost doubled_constant = 0;
  std::vector<Edge> edges;  ///< ascending, and with weights in halves of a cost
  Cost step = 2;            ///< all doubled costs differ by multiples of this
};

/// Whether all domains have two values, no function has over two variables, and nothing is native.
bool is_made_of_spins(const Network& network);

/// Whether splitting domains at most a few times in a row leaves only spins.
bool is_nearly_spins(const Network& network);

/// A variable that keeps the network from having a SpinForm for this upper bound, if there is one.
std::optional<int> obstacle_to_spins(const Network& network, Cost upper_bound);

}  // namespace arbopt
