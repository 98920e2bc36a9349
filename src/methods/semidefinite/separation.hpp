#pragma once

#include <span>
#include <vector>

#include "kernels/gram_kernel.hpp"
#include "methods/semidefinite/odd_cut.hpp"
#include "util/effort.hpp"
#include "util/random.hpp"

namespace arbopt {

/// The inner products of the spins' vectors, with GramKernels::kHidden on the diagonal.
struct GramMatrix {
  const float* cells;
  int spins;
  int width;

  float at(int a, int b) const { return cells[a * width + b]; }
};

/// Up to `most` violated cuts that are not `known`, the most violated first. It tries the best
/// triangle on each pair; larger cuts grow from known ones, and then exchange members.
std::vector<OddCut> violated_cuts(const GramMatrix& gram, std::span<const OddCut> known, int most,
                                  const GramKernels& kernels, Rng& rng, Effort& effort);

}  // namespace arbopt
