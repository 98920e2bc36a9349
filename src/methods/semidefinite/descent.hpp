// Limited-memory BFGS (Nocedal) over factors, whose columns keep the length 1.
#pragma once

#include <array>
#include <functional>
#include <vector>

#include "kernels/gram_kernel.hpp"

namespace arbopt {

/// It remembers its steps from one call to the next, since the function changes little.
class FactorDescent {
 public:
  using Floats = std::vector<float>;
  /// The value at a factor. It writes the part of the gradient that lies across the columns.
  using Function = std::function<double(const Floats& factor, Floats& gradient)>;

  FactorDescent(FactorShape shape, const GramKernels& kernels);

  /// Calls `function` about `steps` times, and last at the final `factor`. After the first call,
  /// `softness` guesses the inverse of the curvature for each column.
  void minimise(Floats& factor, int steps, const Function& function,
                const std::function<Floats()>& softness);

 private:
  static constexpr int kRemembered = 4;

  /// A step, and how it changed the gradient.
  struct Secant {
    Floats step;
    Floats change;
    float product = 0;
  };

  void choose_direction();
  void remember_step_from(const Floats& factor);

  const FactorShape shape_;
  const GramKernels& kernels_;
  Floats softness_;
  Floats gradient_;
  Floats uphill_;
  Floats trial_;
  Floats trial_gradient_;
  std::array<Secant, kRemembered> secants_;  // the newest first
  int remembered_ = 0;
  float step_scale_ = 1;
};

}  // namespace arbopt
