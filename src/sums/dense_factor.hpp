// What simplification does to a single dense factor. `position` is a place in its scope.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "sums/factor_network.hpp"

namespace arbopt {

/// If the factor is the product of one on this variable and one on the others, the former, whose
/// first entry is 0. Every value of the variable must have an allowed tuple.
std::optional<std::vector<double>> separable_part(const Factor& factor, int position,
                                                  std::span<const int> sizes);

/// The factor with the variable at its first value.
Factor at_first_value(const Factor& factor, int position, std::span<const int> sizes);

/// Sums over the variable, whose own factor is `weights`, or 1 if that is empty.
Factor summed_over(const Factor& factor, int position, std::span<const double> weights,
                   std::span<const int> sizes);

/// With images[value of `source`] in the variable's place. `source` may be in the scope already.
Factor with_image(const Factor& factor, int position, int source, std::span<const int> images,
                  std::span<const int> sizes);

}  // namespace arbopt
