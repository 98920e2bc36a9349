// A network of conflicts as a choice of items. Each variable falls back on its cheapest uncontested
// value; an item is a value that gains on that, and a solution is a set of items without conflict.
// A variable that has no such value falls back on a cost that no solution can afford.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "network/network.hpp"
#include "util/bit_matrix.hpp"
#include "util/effort.hpp"
#include "util/lists.hpp"

namespace arbopt {

struct Packing {
  struct Item {
    int variable;
    int value;
    Cost gain;
  };
  using Word = BitMatrix::Word;
  static constexpr int kWordBits = BitMatrix::kWordBits;
  static constexpr std::size_t kMostItems = 2048;

  /// Nothing if there are too many items for rows of bits or their gains are too large, if a share
  /// below `least_density` of all pairs of items exclude each other, or if the run is stopped.
  static std::optional<Packing> of(const Network& network, double least_density, Effort& effort);

  const Word* rivals_of(int item) const { return rivals.row(item); }
  Assignment solution_with(std::span<const int> taken) const;

  Cost ceiling = 0;       ///< a set of items is a solution if it costs less
  int own_variables = 0;  ///< those after them are hidden, and no part of a solution
  Assignment fallback;
  Cost fallback_cost = 0;
  std::vector<Item> items;  ///< those that leave the most to gain beside them come first
  std::size_t words = 0;    ///< in a set of items
  BitMatrix rivals;         ///< the pairs of items that exclude each other
  Lists groups;             ///< of three or more items, which cannot all be taken
  Lists groups_of;          ///< by item
};

}  // namespace arbopt
