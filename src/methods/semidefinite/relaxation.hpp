// The semidefinite relaxation of a merged form, solved roughly and in floats. Each spin becomes a
// short unit vector (Burer and Monteiro), cuts enter an augmented Lagrangian, and limited-memory
// BFGS minimises that. Nothing here is trusted: see certificate.hpp.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "kernels/gram_kernel.hpp"
#include "methods/semidefinite/merged_form.hpp"
#include "methods/semidefinite/odd_cut.hpp"
#include "methods/semidefinite/separation.hpp"
#include "util/effort.hpp"
#include "util/random.hpp"

namespace arbopt {

/// Where a relaxation stands, and where those of the node's children start.
struct RelaxedState {
  FactorShape shape;
  std::vector<float> factor;
  std::vector<OddCut> cuts;  ///< the smaller first
  double unit = 1;           ///< the energy that counts as 1, in multipliers and all other floats
};

class VectorRelaxation {
 public:
  /// With random vectors and no cuts.
  VectorRelaxation(const MergedForm& form, const GramKernels& kernels, Rng& rng, Effort& effort);

  /// With the cuts of the exclusions. Either this or `resume` comes first.
  void start_afresh();
  /// Takes over from an ancestor, which had merged the spins as in `earlier`.
  void resume(const RelaxedState& state, const Merging& earlier);

  /// Drops the cuts that have no multiplier, and adds these.
  void renew_cuts(std::span<const OddCut> added);
  /// Moves the vectors so many times, and then the multipliers once.
  void improve(int steps, float penalty);
  /// Brings `diagonal` and `estimate` closer to the best for the present multipliers.
  void polish(int steps);

  const RelaxedState& state() const { return state_; }
  /// The Lagrangian's energy at the vectors. It would be a bound if they minimised it.
  double estimate() const { return estimate_ * state_.unit; }
  /// Each spin's part of the Lagrangian, doubled: a guess at the dual solution.
  std::span<const float> diagonal() const { return std::span(along_).first(spins_); }
  /// Valid until the next change.
  GramMatrix gram();
  void recentre() { for (std::size_t i = 0; i < multipliers_.size(); ++i) multipliers_[i] = state_.cuts[i].multiplier; }
  int sweeps() const { return sweeps_; }

 private:
  static constexpr int kMostRemembered = 8;

  /// A step, and how it changed the gradient.
  struct Secant {
    std::vector<float> step;
    std::vector<float> change;
    float product = 0;
  };

  /// The augmented Lagrangian, or without `penalty` the plain one as it was last formed.
  double evaluate(const std::vector<float>& factor, float penalty, std::vector<float>& gradient);
  double press_cuts(float penalty);
  void minimise(std::vector<float>& factor, int steps, float penalty);
  void precondition(float penalty);
  void choose_direction();
  void remember(const std::vector<float>& factor);
  void list_cells();
  void note_estimate();

  const MergedForm& form_;
  const GramKernels& kernels_;
  Effort& effort_;
  const int spins_;
  RelaxedState state_;
  double estimate_ = 0;
  int sweeps_ = 0;

  // Matrices.
  std::vector<float> couplings_;
  std::vector<float> gram_;
  std::vector<float> pulls_;
  std::vector<float> lagrangian_;
  // For the cuts.
  std::vector<SignedCell> cells_;
  std::array<int, 3> counts_{};  // of each size
  std::vector<float> multipliers_;
  std::vector<float> next_multipliers_;
  // For the spins.
  std::vector<float> along_;
  std::vector<float> softness_;  // the inverse of a guess at the curvature
  std::vector<float> mixer_;
  const std::vector<float>* at_ = nullptr;
  // Shaped like the factor.
  std::vector<float> gradient_;
  std::vector<float> direction_;
  std::vector<float> trial_;
  std::vector<float> trial_gradient_;
  std::vector<Secant> secants_;  // the newest first
  int remembered_ = 0;
  float step_scale_ = 1;
};

}  // namespace arbopt
