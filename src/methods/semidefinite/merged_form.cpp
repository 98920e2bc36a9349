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

MergedForm::MergedForm(const SpinForm& form, Merging merging, Effort& effort)
    : form_(form),
      merging_(std::move(merging)),
      spins_(std::ranges::max(merging_, {}, &SignedSpin::spin).spin + 1),
      stride_(spins_),
      couplings_(static_cast<std::size_t>(spins_) * spins_),
      constant_(2 * form.doubled_constant) {
  for (const auto& [first, second, weight] : form.edges) {
    const auto [a, b] = std::pair(merging_[first], merging_[second]);
    const Cost added = -weight * a.sign * b.sign;
    constant_ += a.spin == b.spin ? weight + added : weight;
    if (a.spin != b.spin) coupling(b.spin, a.spin) = coupling(a.spin, b.spin) += added;
  }
  effort.spend_or_throw(500 + 4 * std::ssize(form.edges));
  for (int spin = 0, unchanged = 0; spins_ > 1 && unchanged < spins_; spin = (spin + 1) % spins_) {
    const bool has_merged = merge_if_dominated(spin);
    unchanged = has_merged ? 0 : unchanged + 1;
    effort.spend_or_throw(has_merged ? spins_ * (10 + spins_ / 4) : 2 * spins_);
  }
}

bool MergedForm::merge_if_dominated(int spin) {
  Cost total = 0;
  int kept = spin == 0 ? 1 : 0;
  for (int other = 0; other < spins_; ++other) {
    total += std::abs(coupling(spin, other));
    if (std::abs(coupling(spin, other)) > std::abs(coupling(spin, kept))) kept = other;
  }
  const Cost heaviest = std::abs(coupling(spin, kept));
  if (2 * heaviest < total) return false;

  const int sign = coupling(spin, kept) > 0 ? -1 : 1;
  constant_ -= heaviest;
  for (int other = 0; other < spins_; ++other) {
    if (other != kept) coupling(other, kept) = coupling(kept, other) += sign * coupling(spin, other);
  }
  --spins_;
  for (int row = 0; row < spins_; ++row) {
    const Cost* const from = &coupling(row < spin ? row : row + 1, 0);
    if (row >= spin) std::copy_n(from, spin, &coupling(row, 0));
    std::copy(from + spin + 1, from + spins_ + 1, &coupling(row, spin));
  }
  merge(merging_, spin, {kept, sign});
  return true;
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
