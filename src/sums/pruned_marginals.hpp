// Marginals, a few at a time. In a Bayesian network the variables that are no ancestors of the
// evidence do not change the sum, but two passes for all marginals must carry them all, and may be
// far wider for it. One of them needs only its own ancestors, whose marginals come with its own.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include "sums/exact_sum.hpp"
#include "sums/sum_part.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// A complete sum with marginals, for at most so much work. It adds the work that it did, beyond
/// what the caller's effort has heard of, to `unheard`.
using PartSummer = std::function<std::optional<ExactSum>(SumPart&, double work, double& unheard)>;

/// If it is not complete, it may still have the whole sum, or else -infinity. It ends as soon as
/// `budget` looks too small. `room` is as for simplify_sum.
ExactSum sum_by_pruning(const FactorNetwork& network, double budget, std::size_t room,
                        const PartSummer& summer, Effort& effort);

}  // namespace arbopt
