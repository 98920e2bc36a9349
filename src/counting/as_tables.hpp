// A form of the network for elimination, which takes no native constraint and no long clause. An
// all-different becomes a table for each pair, and a sum or a clause a chain of partial sums. The
// chains of encode/rewrite/ are for a model; these are made after narrowing, and only on demand.
#pragma once

#include <optional>
#include <vector>

#include "counting/counted_network.hpp"
#include "util/effort.hpp"

namespace arbopt {

struct TableForm {
  /// With the same count. Its helpers come after the original's variables, which determine them.
  CountedNetwork counted;
  /// The original's variables as they are numbered, each after the helpers that lead up to it.
  std::vector<int> sweep;
};

bool has_table_form(const Network& network);

/// Nothing if the new tables would pass `room` bytes, or be too long to pay. Throws Stopped.
std::optional<TableForm> as_tables(const CountedNetwork& counted, std::size_t room, Effort& effort);

}  // namespace arbopt
