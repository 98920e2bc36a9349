// Once one optimum is known, those of every valuation are the optima of a sum.
#pragma once

#include "counting/counted_network.hpp"
#include "encode/encode.hpp"

namespace arbopt {

/// The assignments of the encoded model that are as good as `optimum`, which is one of the model's.
/// Throws Error if the optimal totals of lexicographic levels do not fit one cost together.
CountedNetwork optima_network(AnyEncoding encoding, const Assignment& optimum);

/// The solutions of a classical encoding.
CountedNetwork solutions_network(Encoding encoding);

}  // namespace arbopt
