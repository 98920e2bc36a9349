// Tabu search for a set of items with a large gain. A move takes an item and drops all its rivals
// (the push of Zhou, Hao and Goëffon), so the set is always a solution.
#pragma once

#include <vector>

#include "methods/packing/packing.hpp"
#include "run/monitor.hpp"
#include "util/random.hpp"

namespace arbopt {

class PackingTabu {
 public:
  PackingTabu(const Packing& packing, std::uint64_t seed, Monitor& monitor, Effort& effort);

  /// Goes on for about so much work. True if it has beaten the upper bound.
  bool improve(Work work);

 private:
  void restart();
  int best_move();
  void push(int item);
  void change(int item, bool takes);

  const Packing& packing_;
  Monitor& monitor_;
  Effort& effort_;
  Rng rng_;
  std::vector<int> taken_;
  std::vector<char> is_taken_;
  std::vector<Cost> worth_;            ///< by item: its gain, less that of its taken rivals
  std::vector<std::int64_t> free_at_;  ///< by item: the first step that may take it
  Cost gain_ = 0;
  Cost best_since_restart_ = 0;
  std::int64_t step_ = 0;
  std::int64_t restart_at_ = 0;
};

}  // namespace arbopt
