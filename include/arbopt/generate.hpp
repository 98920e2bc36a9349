#pragma once

#include <cstdint>

#include "arbopt/model.hpp"

namespace arbopt {

/// Random binary Max-CSP, the class (N, K, C, T) of the literature. Each constraint is on its own
/// pair of variables, and charges 1 for exactly `tuples` of its pairs of values.
struct MaxCspClass {
  int variables = 40;
  int values = 4;
  int constraints = 80;
  int tuples = 9;
};

/// A table for each cell and for each two neighbouring cells, of uniform costs from 0 to
/// `max_cost`.
struct GridClass {
  int rows = 10;
  int columns = 10;
  int values = 2;
  int max_cost = 100;
};

/// A combinatorial auction. Each bid offers a price for 1 to `max_bundle` items, two bids that want
/// the same item cannot both win, and the revenue is maximised.
struct AuctionClass {
  int bids = 50;
  int items = 30;
  int max_bundle = 4;
};

/// One seed gives the same model on every machine. These throw Error if no such model exists, or it
/// would take more than a few gigabytes.
Model generate(const MaxCspClass& kind, std::uint64_t seed);
Model generate(const GridClass& kind, std::uint64_t seed);
Model generate(const AuctionClass& kind, std::uint64_t seed);

}  // namespace arbopt
