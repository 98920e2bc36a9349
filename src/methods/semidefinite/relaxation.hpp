// The semidefinite relaxation of a merged form, solved roughly and in floats. Each spin becomes a
// short unit vector (Burer and Monteiro), and cuts enter an augmented Lagrangian. Nothing here is
// trusted: see certificate.hpp.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "kernels/gram_kernel.hpp"
#include "methods/semidefinite/descent.hpp"
#include "methods/semidefinite/merged_form.hpp"
#include "methods/semidefinite/odd_cut.hpp"
#include "methods/semidefinite/separation.hpp"
#include "run/tuning.hpp"
#include "util/effort.hpp"
#include "util/random.hpp"

namespace arbopt {

/// Where a relaxation stands, and where those of the node's children start.
struct RelaxedState {
  Merging merging;
  FactorShape shape;
  double unit = 1;  ///< the energy that counts as 1, in multipliers and all other floats
  std::vector<float> factor;
  std::vector<OddCut> cuts;  ///< the smaller first
};

class VectorRelaxation {
 public:
  /// Takes over from `parent`. If that is null, it has random vectors and the exclusions' cuts.
  VectorRelaxation(const MergedForm& form, const RelaxedState* parent, const Tuning& tuning,
                   Rng& rng, Effort& effort);

  /// Drops the cuts that have no multiplier, adds these, and centres the Lagrangian on the present
  /// multipliers.
  void renew_cuts(std::span<const OddCut> added);
  /// Moves the vectors so many times. Each multiplier is then its centre plus `penalty` times the
  /// cut's violation, or zero.
  void improve(int steps, float penalty);

  const RelaxedState& state() const { return state_; }
  /// The plain Lagrangian's energy at the vectors. It would be a bound if they minimised it.
  double estimate() const { return estimate_ * state_.unit; }
  /// Twice each spin's part of it, which is a guess at the dual solution.
  std::span<const float> diagonal() const { return std::span(along_).first(spins_); }
  /// Valid until the next change.
  GramMatrix gram();
  int sweeps() const { return sweeps_; }

 private:
  void impose_exclusions(std::span<const Exclusion> exclusions);
  void inherit(const RelaxedState& parent);
  void list_cells();
  double evaluate(const std::vector<float>& factor, float penalty, std::vector<float>& gradient);
  std::vector<float> softness(float penalty) const;

  const GramKernels& kernels_;
  Effort& effort_;
  const int spins_;
  RelaxedState state_;
  FactorDescent descent_;
  double estimate_ = 0;
  int sweeps_ = 0;
  std::vector<float> along_;

  // Matrices.
  std::vector<float> couplings_;
  std::vector<float> gram_;
  std::vector<float> pulls_;
  std::vector<float> lagrangian_;

  // The cuts, as the kernels take them.
  std::array<int, OddCut::kMostSpins / 2> counts_{};  // of each size
  std::vector<SignedCell> cells_;
  std::vector<float> centres_;
  std::vector<float> multipliers_;
};

}  // namespace arbopt
