// What a method gets when it takes turns with others under `auto`.
#pragma once

#include <functional>

#include "network/network.hpp"
#include "run/turns.hpp"
#include "search/frontier.hpp"
#include "simplify/live_values.hpp"
#include "structure/ordering.hpp"

namespace arbopt {

/// A connected network, and what is known of it before the turns begin. It outlives them.
struct Contest {
  const Network& network;
  const Ordering& order;
  Frontier& frontier;  ///< what a first short search has left open
  int threads = 1;
  bool is_selection = false;  ///< for the most part; see simplify/selection_problem.hpp
};

/// Of the run's memory, for an entrant whose row asks for no more.
inline constexpr double kEntrantMemoryShare = 0.1;

inline std::size_t entrant_memory(const Settings& settings) {
  return static_cast<std::size_t>(kEntrantMemoryShare * static_cast<double>(settings.memory_bytes));
}

/// What a method gets when it takes turns with all the rest of `auto`, before simplification.
struct Rivalry {
  const Network& network;  ///< it outlives the turns
  Effort& effort;          ///< for finding out whether to take part
  /// Tells the rest which values are left. They must keep an optimum that beats the upper bound.
  std::function<void(LiveValues)> narrow;
};

/// Called once for each thread that the method may use. The calls share what it has captured.
using Worker = std::function<void(Turn&)>;

}  // namespace arbopt
