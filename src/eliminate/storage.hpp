// Where the tables of an exact elimination live. Reading the solution back needs every message, but
// only at one assignment of the variables above it. So most large messages are overwritten once
// used: a run of steps between two stored messages is a segment, and its few variables are chosen
// together, from the stored tables alone.
#pragma once

#include <cstddef>
#include <vector>

#include "eliminate/schedule.hpp"

namespace arbopt {

struct Storage {
  std::vector<std::size_t> offsets;  ///< by table, in bytes
  std::size_t bytes = 0;
  Lists segment_variables;  ///< by segment, from the root down; ascending
  Lists segment_tables;     ///< the stored tables that these variables are eliminated from
};

Storage plan_storage(const Schedule& schedule, std::span<const int> sizes, std::size_t cell_bytes);

}  // namespace arbopt
