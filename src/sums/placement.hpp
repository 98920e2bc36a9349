// Places tables in one arena, so that those whose lives do not overlap share memory. Every byte of
// the arena is a page fault to pay for, so it should be little more than what is alive at once.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace arbopt {

struct Lifetime {
  std::size_t bytes = 0;
  int first = 0;  ///< the moments at which it is made and last read
  int last = 0;
};

struct Placement {
  std::vector<std::size_t> offsets;
  std::size_t bytes = 0;
};

Placement place_in_arena(std::span<const Lifetime> lives);

}  // namespace arbopt
