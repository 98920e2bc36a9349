#include "methods/semidefinite/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <utility>

#include "util/assertion.hpp"

namespace arbopt {
namespace {

FactorShape shape_for(int spins, const Tuning& tuning) {
  constexpr int kMostRank = 64;
  const auto padded = [](int size, int unit) { return (size + unit - 1) / unit * unit; };
  const int rank = static_cast<int>(tuning.semidefinite_rank * std::sqrt(spins));
  return {padded(std::clamp(rank, 1, kMostRank), FactorShape::kRankUnit),
          padded(spins, FactorShape::kWidthUnit)};
}

/// The mean length of a spin's couplings, which is about the force on its vector. Exclusions do not
/// count, since their cuts take their weights out again.
double unit_for(const MergedForm& form) {
  const int spins = form.spins();
  std::vector<double> light;
  light.reserve(static_cast<std::size_t>(spins) * spins);
  for (int spin = 0; spin < spins; ++spin)
    light.insert(light.end(), form.couplings_of(spin).begin(), form.couplings_of(spin).end());
  for (const Exclusion& exclusion : form.exclusions()) {
    OddCut::of(exclusion.members)->for_each_pair([&](int high, int low, int sign) {
      light[high * spins + low] -= static_cast<double>(sign * exclusion.weight);
      light[low * spins + high] = light[high * spins + low];
    });
  }
  double total = 0;
  for (auto row = light.begin(); row != light.end(); row += spins)
    total += std::sqrt(std::inner_product(row, row + spins, row, 0.0));
  return std::max(total / spins, 1.0);
}

/// A larger cut has more pairs to push on.
float penalty_share(const OddCut& cut) {
  return cut.size() == 3 ? 1 : cut.size() == 5 ? 0.45F : 0.3F;
}

}  // namespace

VectorRelaxation::VectorRelaxation(const MergedForm& form, const RelaxedState* parent,
                                   const Tuning& tuning, Rng& rng, Effort& effort)
    : kernels_(gram_kernels_for(tuning.isa)),
      effort_(effort),
      spins_(form.spins()),
      state_{form.merging(), shape_for(spins_, tuning), unit_for(form)},
      descent_(state_.shape, kernels_),
      along_(state_.shape.width) {
  const auto [rank, width] = state_.shape;
  for (auto* matrix : {&couplings_, &gram_, &pulls_, &lagrangian_}) matrix->resize(width * width);
  std::vector<float>& factor = state_.factor;
  factor.resize(rank * width);
  const double scale = 1 / state_.unit;
  for (int spin = 0; spin < spins_; ++spin) {
    std::ranges::transform(form.couplings_of(spin), &couplings_[spin * width], [&](Cost coupling) {
      return static_cast<float>(static_cast<double>(coupling) * scale);
    });
    for (int row = 0; row < rank; ++row)
      factor[row * width + spin] = static_cast<float>(rng.fraction() - 0.5);
    effort.spend_or_throw(6 * width + 10 * rank);
  }
  kernels_.advance(state_.shape, factor.data(), 0, factor.data(), factor.data());
  if (parent != nullptr) {
    inherit(*parent);
  } else {
    impose_exclusions(form.exclusions());
  }
}

void VectorRelaxation::impose_exclusions(std::span<const Exclusion> exclusions) {
  std::vector<OddCut> cuts;
  for (const auto& [members, weight] : exclusions) {
    cuts.push_back(*OddCut::of(members));
    cuts.back().multiplier = static_cast<float>(static_cast<double>(weight) / state_.unit);
  }
  renew_cuts(united(cuts));
}

void VectorRelaxation::inherit(const RelaxedState& parent) {
  // So much of the random start stays, since descent is slow to regain a dimension that it has
  // lost.
  constexpr float kNoise = 0.35F;
  const auto [rank, width] = state_.shape;
  ARBOPT_ASSERT(rank <= parent.shape.rank);
  Merging images(parent.shape.width, {0, 0});
  for (std::size_t spin = 0; spin < parent.merging.size(); ++spin) {
    const SignedSpin then = parent.merging[spin];
    images[then.spin] = {state_.merging[spin].spin, state_.merging[spin].sign * then.sign};
  }
  std::vector<float> sums(state_.factor.size());
  for (int row = 0; row < rank; ++row) {
    const float* from = &parent.factor[row * parent.shape.width];
    for (const auto [spin, sign] : images)
      sums[row * width + spin] += static_cast<float>(sign) * *from++;
  }
  kernels_.advance(state_.shape, sums.data(), kNoise, state_.factor.data(), state_.factor.data());

  std::vector<OddCut> cuts;
  for (const OddCut& old : parent.cuts) {
    std::array<SignedSpin, OddCut::kMostSpins> members{};
    for (int i = 0; i < old.size(); ++i) members[i] = image_of(old[i], images);
    const auto cut = OddCut::of(std::span(members).first(old.size()));
    if (!cut) continue;
    cuts.push_back(*cut);
    cuts.back().multiplier = static_cast<float>(old.multiplier * parent.unit / state_.unit);
  }
  effort_.spend_or_throw(80 * std::ssize(parent.cuts) + 2 * std::ssize(parent.factor));
  renew_cuts(united(cuts));
}

void VectorRelaxation::renew_cuts(std::span<const OddCut> added) {
  std::erase_if(state_.cuts, [](const OddCut& cut) { return cut.multiplier == 0; });
  std::vector<OddCut> cuts;
  cuts.reserve(state_.cuts.size() + added.size());
  for (int size = 3; int& count : counts_) {
    const auto has_size = [&](const OddCut& cut) { return cut.size() == size; };
    const std::size_t before = cuts.size();
    std::ranges::copy_if(state_.cuts, std::back_inserter(cuts), has_size);
    std::ranges::copy_if(added, std::back_inserter(cuts), has_size);
    count = static_cast<int>(cuts.size() - before);
    size += 2;
  }
  state_.cuts = std::move(cuts);
  list_cells();
}

void VectorRelaxation::list_cells() {
  std::size_t pairs = 0;
  for (const OddCut& cut : state_.cuts) pairs += cut.pairs();
  cells_.resize(pairs);
  centres_.clear();
  auto cell = cells_.begin();
  for (const OddCut& cut : state_.cuts) {
    centres_.push_back(cut.multiplier);
    cut.for_each_pair([&](int high, int low, int sign) {
      *cell++ = {high * state_.shape.width + low, static_cast<float>(sign)};
    });
  }
  multipliers_.resize(centres_.size());
  effort_.spend_or_throw(20 * std::ssize(centres_) + 2 * std::ssize(cells_));
}

void VectorRelaxation::improve(int steps, float penalty) {
  descent_.minimise(
      state_.factor, steps,
      [&](const auto& factor, auto& gradient) { return evaluate(factor, penalty, gradient); },
      [&] { return softness(penalty); });
  estimate_ = std::accumulate(along_.begin(), along_.end(), 0.0) / 2;
  for (int i = 0; OddCut & cut : state_.cuts) {
    cut.multiplier = multipliers_[i++];
    estimate_ += static_cast<double>(cut.multiplier) * cut.least();
  }
  effort_.spend_or_throw(12 * std::ssize(state_.cuts));
}

GramMatrix VectorRelaxation::gram() {
  const auto [rank, width] = state_.shape;
  kernels_.gram(state_.shape, state_.factor.data(), true, gram_.data());
  for (int spin = 0; spin < spins_; ++spin) gram_[spin * width + spin] = GramKernels::kHidden;
  effort_.spend_or_throw(rank * width * width / 32);
  return {gram_.data(), spins_, width};
}

double VectorRelaxation::evaluate(const std::vector<float>& factor, float penalty,
                                  std::vector<float>& gradient) {
  const auto [rank, width] = state_.shape;
  kernels_.gram(state_.shape, factor.data(), false, gram_.data());
  double rest = 0;
  const SignedCell* cells = cells_.data();
  for (int first = 0; const int count : counts_) {
    if (count == 0) continue;
    const OddCut& cut = state_.cuts[first];
    rest += kernels_.press({cells, cut.pairs(), count, static_cast<float>(cut.least()),
                            penalty * penalty_share(cut), &centres_[first], &multipliers_[first]},
                           gram_.data(), pulls_.data());
    cells += count * cut.pairs();
    first += count;
  }
  kernels_.add_pulls(width, couplings_.data(), pulls_.data(), lagrangian_.data());
  effort_.spend_or_throw((rank + 16) * width * width / 64 + std::ssize(cells_) +
                         4 * std::ssize(centres_));
  kernels_.gradient(state_.shape, factor.data(), lagrangian_.data(), along_.data(),
                    gradient.data());
  effort_.spend_or_throw(300 + rank * width * (width + 80) / 32);
  ++sweeps_;
  return rest + std::accumulate(along_.begin(), along_.end(), 0.0) / 2;
}

/// A vector is held by its own force, and by each cut that presses on it.
std::vector<float> VectorRelaxation::softness(float penalty) const {
  constexpr float kLeastStiffness = 0.05F;
  constexpr float kCutStiffness = 0.15F;
  std::vector<float> stiffness;
  for (const float force : along_) stiffness.push_back(std::abs(force) + kLeastStiffness);
  for (int i = 0; const OddCut& cut : state_.cuts) {
    if (multipliers_[i++] == 0) continue;
    for (int member = 0; member < cut.size(); ++member)
      stiffness[cut[member].spin] += kCutStiffness * penalty * penalty_share(cut);
  }
  for (float& entry : stiffness) entry = 1 / entry;
  return stiffness;
}

}  // namespace arbopt
