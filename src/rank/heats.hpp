// A series of like problems, on each of which a few searches take turns. Whoever decided the last
// problem is the favourite for the next.
#pragma once

#include <algorithm>
#include <atomic>
#include <new>
#include <vector>

#include "run/turns.hpp"

namespace arbopt {

class Heats {
 public:
  /// Every call has the same entrants. One that throws Stopped or lacks memory leaves the heat.
  void run(std::vector<Entrant> entrants, const Settings& settings, Monitor& monitor) {
    constexpr int kNobody = -1;
    std::atomic<int> winner = kNobody;
    for (int index = 0; index < std::ssize(entrants); ++index) {
      Entrant& entrant = entrants[index];
      entrant.least_share = !has_favourite_ || index == first_ ? 1 : settings.tuning.outsider_share;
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
    std::swap(entrants.front(), entrants[first_]);
    const auto share = [](const Record& own, auto, Cost) { return own.entrant->least_share; };
    take_turns(entrants, share, settings, monitor);
    has_favourite_ = winner != kNobody;
    first_ = std::max(0, winner.load());
  }

 private:
  int first_ = 0;
  bool has_favourite_ = false;
};

}  // namespace arbopt
