// The inner loop of annealing a contraction tree. It is here for the processor's bit count.
#pragma once

#include <cstdint>

#include "kernels/isa.hpp"

namespace arbopt {

/// Sets of variables as bits. All the variables of a word have the same weight.
struct WeightedWords {
  const int* weights;
  int count;
};

/// The weights of the variables that each join of ((a, b), c) touches.
struct JoinWeights {
  int inner;
  int outer;
};

/// `open` holds the variables that the whole shares with the rest of the tree. Writes to `joined`
/// those that (a, b) shares with the rest.
using WeighJoins = JoinWeights(WeightedWords words, const std::uint64_t* a, const std::uint64_t* b,
                               const std::uint64_t* c, const std::uint64_t* open,
                               std::uint64_t* joined);

namespace baseline {
WeighJoins weigh_joins;
}
namespace avx2 {
WeighJoins weigh_joins;
}
namespace avx512 {
WeighJoins weigh_joins;
}

inline WeighJoins* weigh_joins_for(Isa isa) {
  return isa == Isa::baseline ? baseline::weigh_joins : avx2::weigh_joins;
}

}  // namespace arbopt
