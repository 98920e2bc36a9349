// The problem at a node of the search: spins that must agree, or must differ, have become one.
#pragma once

#include <span>
#include <vector>

#include "simplify/spin_form.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// A spin, or its opposite.
struct SignedSpin {
  int spin;
  int sign;  ///< 1 or -1
};

/// For each spin of a SpinForm, the spin that it has become.
using Merging = std::vector<SignedSpin>;

Merging nothing_merged(int spins);
/// Replaces `gone` by `kept`. Later spins move down to fill the gap.
void merge(Merging& merging, int gone, SignedSpin kept);

/// Spins are 1 or -1 here. The *energy* is the sum over all pairs of coupling * spin * spin, and
/// four times the cost is the energy plus a constant. All of it is exact.
class MergedForm {
 public:
  /// Goes on merging while some spin has a coupling that outweighs all its others, which keeps an
  /// optimum. So one spin is left, or at least four.
  MergedForm(const SpinForm& form, Merging merging, Effort& effort);

  int spins() const { return spins_; }
  const Merging& merging() const { return merging_; }
  std::span<const Cost> couplings_of(int spin) const {
    return std::span(couplings_).subspan(spin * stride_, spins_);
  }

  /// As if every coupling could have its way.
  Cost least_energy() const;
  /// The least cost there can be with so much energy or more.
  Cost cost_from(Cost energy) const;
  /// The most energy there can be with less than this cost.
  Cost energy_below(Cost cost) const;
  Assignment assignment_of(std::span<const int> signs) const;

 private:
  Cost& coupling(int a, int b) { return couplings_[a * stride_ + b]; }
  bool merge_if_dominated(int spin);

  const SpinForm& form_;
  Merging merging_;
  int spins_;
  int stride_;
  std::vector<Cost> couplings_;  // symmetric, with zeros on the diagonal
  Cost constant_;
};

}  // namespace arbopt
