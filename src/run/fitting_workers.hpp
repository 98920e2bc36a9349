// For a method whose workers each take much memory, so that more threads never leave it without
// room.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <utility>

#include "run/turns.hpp"

namespace arbopt {

/// At least one. Further ones must leave half of the room to the open nodes.
template <class BytesFor>
int workers_that_fit(int threads, std::size_t room, const BytesFor& bytes_for) {
  int workers = 1;
  while (workers < threads && bytes_for(workers + 1) <= room / 2) ++workers;
  return workers;
}

/// The first so many calls do the work, and the others pass their turns.
inline std::function<void(Turn&)> with_at_most(int workers, std::function<void(Turn&)> work) {
  return
      [workers, work = std::move(work), calls = std::make_shared<std::atomic<int>>()](Turn& turn) {
        if (++*calls <= workers) return work(turn);
        while (turn.pass()) {
        }
      };
}

}  // namespace arbopt
