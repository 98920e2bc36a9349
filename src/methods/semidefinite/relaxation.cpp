#include "methods/semidefinite/relaxation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "methods/semidefinite/knob.hpp"

namespace arbopt {
namespace {

FactorShape shape_for(int spins) {
  const auto padded = [](int size, int unit) { return (size + unit - 1) / unit * unit; };
  const int rank = std::min(static_cast<int>(KNOB(RANK, 3) * std::sqrt(spins)), 48);
  return {padded(rank, FactorShape::kRankUnit), padded(spins, FactorShape::kWidthUnit)};
}

/// The mean length of a spin's couplings, which is about the force on its vector. Exclusions do not
/// count, since their cuts take their weights out again.
double unit_for(const MergedForm& form) {
  const int spins = form.spins();
  std::vector<double> light;
  light.reserve(spins * spins);
  for (int spin = 0; spin < spins; ++spin)
    light.insert(light.end(), form.couplings_of(spin).begin(), form.couplings_of(spin).end());
  for (const auto& [members, weight] : form.exclusions()) {
    OddCut::of(members)->for_each_pair([&, weight = weight](int high, int low, int sign) {
      light[low * spins + high] = light[high * spins + low] -= static_cast<double>(sign * weight);
    });
  }
  double total = 0;
  for (auto row = light.begin(); row != light.end(); row += spins)
    total += std::sqrt(std::inner_product(row, row + spins, row, 0.0));
  return std::max(total / spins, 1.0);
}

/// Gauss-Jordan elimination in place, for a positive definite matrix.
void invert(std::vector<float>& matrix, int size) {
  for (int pivot = 0; pivot < size; ++pivot) {
    std::array<float, 64> scaled{};
    float* const own = &matrix[pivot * size];
    const float inverse = 1 / std::exchange(own[pivot], 1);
    for (int column = 0; column < size; ++column) scaled[column] = own[column] *= inverse;
    for (int row = 0; row < size; ++row) {
      if (row == pivot) continue;
      float* const other = &matrix[row * size];
      const float times = std::exchange(other[pivot], 0);
      for (int column = 0; column < size; column += 4) {
        for (int lane = 0; lane < 4; ++lane) other[column + lane] -= times * scaled[column + lane];
      }
    }
  }
}

/// A larger cut has more pairs to push on.
float penalty_share(int size) { return size == 3 ? 1 : size == 5 ? KNOB(P5, 0.5) : KNOB(P7, 0.3); }

}  // namespace

VectorRelaxation::VectorRelaxation(const MergedForm& form, const GramKernels& kernels, Rng& rng, Effort& effort)
    : form_(form),
      kernels_(kernels),
      effort_(effort),
      spins_(form.spins()),
      state_{.shape = shape_for(spins_), .unit = unit_for(form)} {
  const auto [rank, width] = state_.shape;
  for (auto* matrix : {&couplings_, &gram_, &pulls_, &lagrangian_}) matrix->resize(width * width);
  for (auto* row : {&along_, &softness_}) row->resize(width);
  for (auto* like_factor : {&state_.factor, &gradient_, &direction_, &trial_, &trial_gradient_})
    like_factor->resize(rank * width);
  secants_.resize(KNOB(MEM, 3), {trial_, trial_});
  for (int spin = 0; spin < spins_; ++spin) {
    std::ranges::transform(form.couplings_of(spin), &couplings_[spin * width], [&](Cost coupling) {
      return static_cast<float>(static_cast<double>(coupling) / state_.unit);
    });
    for (int row = 0; row < rank; ++row)
      trial_[row * width + spin] = static_cast<float>(rng.fraction() - 0.5);
    effort.spend_or_throw(5 * width + 5 * rank);
  }
  kernels.advance(state_.shape, trial_.data(), 0, trial_.data(), state_.factor.data());
}

void VectorRelaxation::start_afresh() {
  std::vector<OddCut> cuts;
  for (const auto& [members, weight] : form_.exclusions()) {
    cuts.push_back(*OddCut::of(members));
    cuts.back().multiplier = static_cast<float>(static_cast<double>(weight) / state_.unit);
  }
  renew_cuts(united(cuts));
}

void VectorRelaxation::resume(const RelaxedState& state, const Merging& earlier) {
  Merging images(state.shape.width, {0, 0});
  for (std::size_t spin = 0; spin < earlier.size(); ++spin) {
    const SignedSpin now = form_.merging()[spin];
    images[earlier[spin].spin] = {now.spin, now.sign * earlier[spin].sign};
  }
  std::ranges::fill(trial_, 0);
  for (int row = 0; row < state_.shape.rank; ++row) {
    for (int spin = 0; spin < state.shape.width; ++spin) {
      trial_[row * state_.shape.width + images[spin].spin] +=
          static_cast<float>(images[spin].sign) * state.factor[row * state.shape.width + spin];
    }
  }
  // A little of the random start stays, since descent never regains a dimension that it has lost.
  kernels_.advance(state_.shape, trial_.data(), KNOB(NOISE, 0.2), state_.factor.data(),
                   state_.factor.data());

  std::vector<OddCut> cuts;
  for (const OddCut& old : state.cuts) {
    std::array<SignedSpin, OddCut::kMostSpins> members{};
    for (int i = 0; i < old.size(); ++i) members[i] = image_of(old[i], images);
    const auto cut = OddCut::of(std::span(members).first(old.size()));
    if (!cut || old.multiplier == 0) continue;
    cuts.push_back(*cut);
    cuts.back().multiplier = static_cast<float>(old.multiplier * state.unit / state_.unit);
  }
  effort_.spend_or_throw(80 * std::ssize(state.cuts) + 2 * std::ssize(state.factor));
  renew_cuts(united(cuts));
}

void VectorRelaxation::renew_cuts(std::span<const OddCut> added) {
  std::vector<OddCut> cuts;
  cuts.reserve(state_.cuts.size() + added.size());
  for (int kind = 0; kind < counts_.size(); ++kind) {
    const std::size_t before = cuts.size();
    const int size = 3 + 2 * kind;
    std::ranges::copy_if(state_.cuts, std::back_inserter(cuts), [&](const OddCut& cut) {
      return cut.size() == size && cut.multiplier > 0;
    });
    std::ranges::copy_if(added, std::back_inserter(cuts),
                         [&](const OddCut& cut) { return cut.size() == size; });
    counts_[kind] = static_cast<int>(cuts.size() - before);
  }
  state_.cuts = std::move(cuts);
  list_cells();
}

void VectorRelaxation::list_cells() {
  cells_.resize(3 * counts_[0] + 10 * counts_[1] + 21 * counts_[2]);
  multipliers_.clear();
  auto cell = cells_.begin();
  for (const OddCut& cut : state_.cuts) {
    multipliers_.push_back(cut.multiplier);
    cut.for_each_pair([&](int high, int low, int sign) {
      *cell++ = {high * state_.shape.width + low, static_cast<float>(sign)};
    });
  }
  next_multipliers_.resize(multipliers_.size());
  effort_.spend_or_throw(20 * std::ssize(multipliers_) + 2 * std::ssize(cells_));
}

void VectorRelaxation::improve(int steps, float penalty) {
  minimise(state_.factor, steps, penalty);
  for (std::size_t i = 0; i < multipliers_.size(); ++i) state_.cuts[i].multiplier = next_multipliers_[i];
  note_estimate();
}

void VectorRelaxation::polish(int steps) {
  std::vector<float> factor = state_.factor;
  remembered_ = 0;
  const float scale = step_scale_;
  minimise(factor, steps, 0);
  step_scale_ = scale;
  remembered_ = 0;
  note_estimate();
}

void VectorRelaxation::note_estimate() {
  estimate_ = std::accumulate(along_.begin(), along_.end(), 0.0) / 2;
  for (const OddCut& cut : state_.cuts) estimate_ += static_cast<double>(cut.multiplier) * cut.least();
}

GramMatrix VectorRelaxation::gram() {
  const auto [rank, width] = state_.shape;
  kernels_.gram(state_.shape, state_.factor.data(), true, gram_.data());
  for (int spin = 0; spin < spins_; ++spin) gram_[spin * width + spin] = GramKernels::kHidden;
  effort_.spend_or_throw(rank * width * width / 32);
  return {gram_.data(), spins_, width};
}

double VectorRelaxation::press_cuts(float penalty) {
  double rest = 0;
  const SignedCell* cells = cells_.data();
  for (int first = 0; const int count : counts_) {
    if (count == 0) continue;
    const OddCut& cut = state_.cuts[first];
    rest += kernels_.press({cells, cut.pairs(), count, static_cast<float>(cut.least()),
                            penalty * penalty_share(cut.size()), &multipliers_[first],
                            &next_multipliers_[first]},
                           gram_.data(), pulls_.data());
    cells += count * cut.pairs();
    first += count;
  }
  return rest;
}

double VectorRelaxation::evaluate(const std::vector<float>& factor, float penalty,
                            std::vector<float>& gradient) {
  const auto [rank, width] = state_.shape;
  double rest = 0;
  if (penalty > 0) {
    kernels_.gram(state_.shape, factor.data(), false, gram_.data());
    rest = press_cuts(penalty);
    kernels_.add_pulls(width, couplings_.data(), pulls_.data(), lagrangian_.data());
    effort_.spend_or_throw((rank + 16) * width * width / 64 + std::ssize(cells_) +
                           3 * std::ssize(multipliers_));
  }
  kernels_.gradient(state_.shape, factor.data(), lagrangian_.data(), along_.data(), gradient.data());
  ++sweeps_;
  effort_.spend_or_throw(200 + rank * width * (width + 64) / 32);
  return rest + std::accumulate(along_.begin(), along_.end(), 0.0) / 2;
}

void VectorRelaxation::minimise(std::vector<float>& factor, int steps, float penalty) {
  constexpr double kLeastDescent = 1e-4;  // of what the slope promises
  double value = evaluate(factor, penalty, gradient_);
  at_ = &factor;
  precondition(penalty);
  if (KNOB(FORGET, 0)) remembered_ = 0;
  float length = 1;
  bool is_at_trial = false;
  for (int step = 0; step < steps; ++step) {
    if (!is_at_trial) choose_direction();
    const float slope = kernels_.dot(state_.shape, gradient_.data(), direction_.data());
    kernels_.advance(state_.shape, factor.data(), -length, direction_.data(), trial_.data());
    const double reached = evaluate(trial_, penalty, trial_gradient_);
    is_at_trial = !(reached <= value - kLeastDescent * length * slope);
    if (is_at_trial) {
      length *= 0.3F;
      continue;
    }
    remember(factor);
    factor.swap(trial_);
    gradient_.swap(trial_gradient_);
    value = reached;
    length = 1;
  }
  if (!is_at_trial) return;
  remembered_ = 0;
  evaluate(factor, penalty, gradient_);
}

void VectorRelaxation::precondition(float penalty) {
  for (int spin = 0; spin < spins_; ++spin) softness_[spin] = std::abs(along_[spin]) + 0.05F;
  for (std::size_t i = 0; i < state_.cuts.size() && penalty > 0; ++i) {
    if (next_multipliers_[i] == 0) continue;
    const OddCut& cut = state_.cuts[i];
    const float stiffness = KNOB(STIFF, 0.1) * penalty * penalty_share(cut.size());
    for (int member = 0; member < cut.size(); ++member) softness_[cut[member].spin] += stiffness;
  }
  for (int spin = 0; spin < spins_; ++spin) softness_[spin] = 1 / softness_[spin];
  const int rank = state_.shape.rank;
  mixer_.resize(rank * rank);
  kernels_.row_products(state_.shape, at_->data(), mixer_.data());
  const float weight = (penalty > 0 ? KNOB(PRE, 1) : KNOB(PRE0, 0.3)) * rank / spins_;
  for (float& entry : mixer_) entry *= weight;
  for (int row = 0; row < rank; ++row) mixer_[row * rank + row] += 1;
  invert(mixer_, rank);
  effort_.spend_or_throw(10 * std::ssize(state_.cuts));
}

/// Nocedal's two loops. The direction points uphill.
void VectorRelaxation::choose_direction() {
  const FactorShape shape = state_.shape;
  float* const direction = direction_.data();
  direction_ = gradient_;
  std::array<float, kMostRemembered> shares{};
  for (int i = 0; i < remembered_; ++i) {
    const auto& [step, change, product] = secants_[i];
    shares[i] = kernels_.dot(shape, step.data(), direction) / product;
    kernels_.add_scaled(shape, direction, -shares[i], change.data(), direction);
  }
  trial_ = direction_;
  kernels_.precondition(shape, at_->data(), mixer_.data(), step_scale_, softness_.data(), trial_.data(), direction);
  for (int i = remembered_ - 1; i >= 0; --i) {
    const auto& [step, change, product] = secants_[i];
    const float excess = kernels_.dot(shape, change.data(), direction) / product;
    kernels_.add_scaled(shape, direction, shares[i] - excess, step.data(), direction);
  }
}

/// The step from `factor` to the trial.
void VectorRelaxation::remember(const std::vector<float>& factor) {
  const FactorShape shape = state_.shape;
  auto& [step, change, product] = secants_.back();
  kernels_.add_scaled(shape, trial_.data(), -1, factor.data(), step.data());
  kernels_.add_scaled(shape, trial_gradient_.data(), -1, gradient_.data(), change.data());
  product = kernels_.dot(shape, step.data(), change.data());
  kernels_.precondition(shape, trial_.data(), mixer_.data(), 1, softness_.data(), change.data(), direction_.data());
  const float squares = kernels_.dot(shape, direction_.data(), change.data());
  constexpr float kNegligible = 1e-12F;
  if (!(product > kNegligible && squares > kNegligible)) {
    remembered_ = 0;
    return;
  }
  step_scale_ = std::min(product / squares, 100.0F);
  std::rotate(secants_.begin(), secants_.end() - 1, secants_.end());
  remembered_ = std::min<int>(remembered_ + 1, secants_.size());
}

}  // namespace arbopt
