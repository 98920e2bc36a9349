// The problem at a node of the search: spins that must agree, or must differ, have become one.
#pragma once

#include <span>
#include <vector>

#include "methods/semidefinite/spin_problem.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// For each spin of a SpinForm, the spin that it has become.
using Merging = std::vector<SignedSpin>;

inline SignedSpin image_of(SignedSpin member, const Merging& merging) {
  return {merging[member.spin].spin, merging[member.spin].sign * member.sign};
}

Merging nothing_merged(int spins);
/// Replaces `gone` by `kept`. Later spins move down to fill the gap.
void merge(Merging& merging, int gone, SignedSpin kept);

/// Spins are 1 or -1 here. The *energy* is the sum over all pairs of coupling * spin * spin, and
/// four times the cost is the energy plus a constant. All of it is exact.
class MergedForm {
 public:
  /// Goes on merging where an exclusion demands it, and where a spin has a coupling that outweighs
  /// all its others, which keeps an optimum. So one spin is left, or at least four.
  MergedForm(const SpinProblem& problem, Merging merging, Effort& effort);

  int spins() const { return spins_; }
  const Merging& merging() const { return merging_; }
  std::span<const Cost> couplings_of(int spin) const {
    return std::span(couplings_).subspan(spin * stride_, spins_);
  }

  /// Those on three different spins.
  const std::vector<Exclusion>& exclusions() const { return exclusions_; }

  /// As if every coupling could have its way.
  Cost least_energy() const;
  /// The least cost there can be with so much energy or more.
  Cost cost_from(Cost energy) const;
  /// The most energy there can be with less than this cost.
  Cost energy_below(Cost cost) const;
  Assignment assignment_of(std::span<const int> signs) const;

 private:
  Cost& coupling(int a, int b) { return couplings_[a * stride_ + b]; }
  void join(int gone, SignedSpin kept);
  void merge_if_dominated(int spin);
  void follow_exclusions(std::span<const Exclusion> exclusions);

  const SpinForm& form_;
  Effort& effort_;
  Merging merging_;
  int spins_;
  int stride_;
  std::vector<Cost> couplings_;  // symmetric, with zeros on the diagonal
  Cost constant_;
  std::vector<Exclusion> exclusions_;
};

}  // namespace arbopt
