#include "methods/semidefinite/merged_form.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "util/assertion.hpp"

namespace arbopt {
namespace {

/// The least value from `value` up that differs from `anchor` by a multiple of `step`.
Cost round_up(Cost value, Cost anchor, Cost step) {
  return value + ((anchor - value) % step + step) % step;
}

}  // namespace

Merging nothing_merged(int spins) {
  Merging merging;
  for (int spin = 0; spin < spins; ++spin) merging.push_back({spin, 1});
  return merging;
}

void merge(Merging& merging, int gone, SignedSpin kept) {
  ARBOPT_ASSERT(gone != kept.spin);
  for (SignedSpin& image : merging) {
    if (image.spin == gone) image = {kept.spin, image.sign * kept.sign};
    if (image.spin > gone) --image.spin;
  }
}

MergedForm::MergedForm(const SpinProblem& problem, Merging merging, Effort& effort)
    : form_(problem.form),
      effort_(effort),
      merging_(std::move(merging)),
      spins_(std::ranges::max(merging_, {}, &SignedSpin::spin).spin + 1),
      stride_(spins_),
      couplings_(static_cast<std::size_t>(spins_) * spins_),
      constant_(2 * form_.doubled_constant) {
  for (const auto& [first, second, weight] : form_.edges) {
    const auto [a, b] = std::pair(merging_[first], merging_[second]);
    const Cost added = -weight * a.sign * b.sign;
    constant_ += a.spin == b.spin ? weight + added : weight;
    if (a.spin != b.spin) coupling(b.spin, a.spin) = coupling(a.spin, b.spin) += added;
  }
  effort.spend_or_throw(500 + 4 * std::ssize(form_.edges));
  for (int before = 0; before != spins_;) {
    before = spins_;
    follow_exclusions(problem.exclusions);
    for (int spin = spins_ - 1; spin >= 0 && spins_ > 1; --spin) merge_if_dominated(spin);
  }
}

void MergedForm::follow_exclusions(std::span<const Exclusion> exclusions) {
  exclusions_.clear();
  for (Exclusion exclusion : exclusions) {
    for (SignedSpin& member : exclusion.members) member = image_of(member, merging_);
    std::ranges::sort(exclusion.members, {}, &SignedSpin::spin);
    const auto [low, middle, high] = exclusion.members;
    if (low.spin == high.spin) continue;  // it holds, or its weight is in the constant
    if (middle == low || middle == high) {
      join(high.spin, {low.spin, -low.sign * high.sign});
    } else if (middle.spin != low.spin && middle.spin != high.spin) {
      exclusions_.push_back(exclusion);
    }
  }
  effort_.spend_or_throw(20 * std::ssize(exclusions));
}

void MergedForm::merge_if_dominated(int spin) {
  Cost total = 0;
  Cost heaviest = -1;
  int partner = 0;
  for (int other = 0; other < spins_; ++other) {
    const Cost weight = std::abs(coupling(spin, other));
    total += weight;
    if (weight <= heaviest || other == spin) continue;
    heaviest = weight;
    partner = other;
  }
  effort_.spend_or_throw(2 * spins_);
  if (2 * heaviest >= total) join(spin, {partner, coupling(spin, partner) > 0 ? -1 : 1});
}

void MergedForm::join(int gone, SignedSpin kept) {
  constant_ += kept.sign * coupling(gone, kept.spin);
  for (int other = 0; other < spins_; ++other) {
    if (other == kept.spin) continue;
    coupling(kept.spin, other) += kept.sign * coupling(gone, other);
    coupling(other, kept.spin) = coupling(kept.spin, other);
  }
  --spins_;
  for (int row = 0; row < spins_; ++row) {
    const Cost* const from = &coupling(row < gone ? row : row + 1, 0);
    if (row >= gone) std::copy_n(from, gone, &coupling(row, 0));
    std::copy(from + gone + 1, from + spins_ + 1, &coupling(row, gone));
  }
  merge(merging_, gone, kept);
  effort_.spend_or_throw(spins_ * (10 + spins_ / 4));
}

Cost MergedForm::least_energy() const {
  Cost energy = 0;
  for (int spin = 0; spin < spins_; ++spin) {
    for (const Cost entry : couplings_of(spin).first(spin)) energy -= std::abs(entry);
  }
  return energy;
}

Cost MergedForm::cost_from(Cost energy) const {
  return round_up(constant_ + energy, 2 * form_.doubled_constant, 2 * form_.step) / 4;
}

Cost MergedForm::energy_below(Cost cost) const {
  const Cost quadrupled = 4 * std::min(cost, SpinForm::kMostWeight);
  const Cost step = 2 * form_.step;
  return round_up(quadrupled, 2 * form_.doubled_constant, step) - step - constant_;
}

Assignment MergedForm::assignment_of(std::span<const int> signs) const {
  std::vector<int> values;
  for (const auto [spin, sign] : merging_) values.push_back(sign == signs[spin] ? 0 : 1);
  return form_.assignment_of(values);
}

}  // namespace arbopt
