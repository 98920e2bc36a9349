// Turns any multipliers into a proved bound. Subtract the cuts, each times its multiplier, from the
// couplings. If a diagonal d makes that matrix positive semidefinite, no spins have less energy
// than the cuts' weighted right sides minus half the sum of d. A Cholesky factorisation that ends
// in doubles shows this up to a known error (Demmel; Rump), which the bound leaves as a margin.
#pragma once

#include <span>
#include <vector>

#include "methods/semidefinite/merged_form.hpp"
#include "methods/semidefinite/odd_cut.hpp"
#include "util/effort.hpp"

namespace arbopt {

class DualCertificate {
 public:
  /// Multipliers and `diagonal` are in multiples of `unit`. Minus `diagonal` is a guess at d.
  DualCertificate(const MergedForm& form, std::span<const OddCut> cuts,
                  std::span<const float> diagonal, double unit, Effort& effort);

  /// Whether all spins have more than this energy, as far as one even shift of the guess shows.
  bool proves_above(Cost energy);

 private:
  bool can_factorise(double shift);

  const int spins_;
  const double unit_;
  Effort& effort_;
  std::vector<double> matrix_;  // its lower half
  std::vector<double> factor_;
  double unshifted_bound_ = 0;
  double magnitude_ = 1;  // of all terms together; the 1 covers underflow
  double relative_error_;
};

}  // namespace arbopt
