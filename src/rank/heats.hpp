// A series of like problems, on each of which a few searches take turns. Whoever decided the last
// problem is the favourite for the next.
#pragma once

#include <algorithm>
#include <atomic>
#include <new>
#include <optional>
#include <utility>
#include <vector>

#include "run/turns.hpp"

namespace arbopt {

class Heats {
 public:
  /// Entrants are known by their methods. One that throws Stopped or lacks memory leaves the heat.
  void run(std::vector<Entrant> entrants, const Settings& settings, Monitor& monitor) {
    const auto favourite = std::ranges::find_if(
        entrants, [&](const Entrant& entrant) { return entrant.method == favourite_; });
    const bool has_favourite = favourite != entrants.end();
    if (has_favourite) std::iter_swap(entrants.begin(), favourite);
    constexpr int kNobody = -1;
    std::atomic<int> winner = kNobody;
    for (int index = 0; index < std::ssize(entrants); ++index) {
      Entrant& entrant = entrants[index];
      entrant.least_share = !has_favourite || index == 0 ? 1 : settings.tuning.outsider_share;
      entrant.run = [&, index, run = std::move(entrant.run)](Turn& turn) {
        try {
          unless_stopped([&] { run(turn); });
        } catch (const std::bad_alloc&) {
          return;
        }
        // Once the problem is decided, the others return too.
        if (int none = kNobody; !monitor.spend(0)) winner.compare_exchange_strong(none, index);
      };
    }
    const auto share = [](const Record& own, auto, Cost) { return own.entrant->least_share; };
    take_turns(entrants, share, settings, monitor);
    favourite_ = winner == kNobody ? std::nullopt : std::optional(entrants[winner].method);
  }

 private:
  std::optional<Method> favourite_;
};

}  // namespace arbopt
