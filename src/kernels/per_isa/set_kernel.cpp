#include "kernels/set_kernel.hpp"

namespace arbopt::ARBOPT_ISA {

JoinWeights weigh_joins(WeightedWords words, const std::uint64_t* a, const std::uint64_t* b,
                        const std::uint64_t* c, const std::uint64_t* open, std::uint64_t* joined) {
  JoinWeights weights{0, 0};
  for (int i = 0; i < words.count; ++i) {
    const std::uint64_t inner = a[i] | b[i];
    joined[i] = inner & (c[i] | open[i]);
    weights.inner += words.weights[i] * __builtin_popcountll(inner);
    weights.outer += words.weights[i] * __builtin_popcountll(joined[i] | c[i]);
  }
  return weights;
}

}  // namespace arbopt::ARBOPT_ISA
