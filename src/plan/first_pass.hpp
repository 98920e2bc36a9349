// Simplifying a large or dense network, and setting up the methods, can take longer than the proof.
// What can work on it as it stands goes first, so that even a short run has a solution.
#pragma once

#include "network/network.hpp"
#include "plan/method_table.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"

namespace arbopt {

/// From here on simplification takes long enough to be stopped before there is any solution, and
/// frees enough to be worth handing back.
inline constexpr std::size_t kManyItems = 100'000;

void make_first_pass(const MethodRow& row, const Network& network, const Settings& settings,
                     Monitor& monitor);

}  // namespace arbopt
