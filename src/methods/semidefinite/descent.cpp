#include "methods/semidefinite/descent.hpp"

#include <algorithm>

namespace arbopt {

FactorDescent::FactorDescent(FactorShape shape, const GramKernels& kernels)
    : shape_(shape),
      kernels_(kernels),
      gradient_(static_cast<std::size_t>(shape.rank) * shape.width),
      uphill_(gradient_),
      trial_(gradient_),
      trial_gradient_(gradient_) {
  secants_.fill({gradient_, gradient_});
}

void FactorDescent::minimise(Floats& factor, int steps, const Function& function,
                             const std::function<Floats()>& softness) {
  constexpr double kLeastDescent = 1e-4;  // of what the slope promises
  constexpr float kRetreat = 0.3F;
  double value = function(factor, gradient_);
  softness_ = softness();
  float length = 1;
  for (int step = 0; step < steps; ++step) {
    if (length == 1) choose_direction();
    const float slope = kernels_.dot(shape_, gradient_.data(), uphill_.data());
    kernels_.advance(shape_, factor.data(), -length, uphill_.data(), trial_.data());
    const double reached = function(trial_, trial_gradient_);
    if (reached <= value - kLeastDescent * length * slope) {
      remember_step_from(factor);
      factor.swap(trial_);
      gradient_.swap(trial_gradient_);
      value = reached;
      length = 1;
    } else {
      length *= kRetreat;
    }
  }
  if (length == 1) return;
  remembered_ = 0;
  step_scale_ *= kRetreat;
  function(factor, gradient_);
}

void FactorDescent::choose_direction() {
  uphill_ = gradient_;
  float* const uphill = uphill_.data();
  std::array<float, kRemembered> shares{};
  for (int i = 0; i < remembered_; ++i) {
    const auto& [step, change, product] = secants_[i];
    shares[i] = kernels_.dot(shape_, step.data(), uphill) / product;
    kernels_.add_scaled(shape_, uphill, -shares[i], change.data(), uphill);
  }
  kernels_.scale_columns(shape_, step_scale_, softness_.data(), uphill);
  for (int i = remembered_ - 1; i >= 0; --i) {
    const auto& [step, change, product] = secants_[i];
    const float excess = kernels_.dot(shape_, change.data(), uphill) / product;
    kernels_.add_scaled(shape_, uphill, shares[i] - excess, step.data(), uphill);
  }
}

void FactorDescent::remember_step_from(const Floats& factor) {
  constexpr float kNegligible = 1e-12F;
  constexpr float kLargestScale = 10;
  auto& [step, change, product] = secants_.back();
  kernels_.add_scaled(shape_, trial_.data(), -1, factor.data(), step.data());
  kernels_.add_scaled(shape_, trial_gradient_.data(), -1, gradient_.data(), change.data());
  product = kernels_.dot(shape_, step.data(), change.data());
  uphill_ = change;
  kernels_.scale_columns(shape_, 1, softness_.data(), uphill_.data());
  const float squares = kernels_.dot(shape_, uphill_.data(), change.data());
  if (product > kNegligible && squares > kNegligible) {
    step_scale_ = std::min(product / squares, kLargestScale);
    std::rotate(secants_.begin(), secants_.end() - 1, secants_.end());
    remembered_ = std::min(remembered_ + 1, kRemembered);
  } else {
    remembered_ = 0;
  }
}

}  // namespace arbopt
