// The two-phase method (Ulungu and Teghem), from the best first cost to the best second one. An
// ordinary solve of a weighted sum either finds a point below the line between two known ones, or
// proves that there is none. What is then missing between the two lies in a small box just above
// the line, and several searches take turns to complete it.
//
// Invariant: the front has every non-dominated point below both tops whose first cost is below the
// edge. It may also hold points beyond a top, which only serve as ends of lines.
#pragma once

#include <optional>

#include "rank/heats.hpp"
#include "rank/pareto/box.hpp"
#include "rank/sweeper.hpp"

namespace arbopt {

class Tracer {
 public:
  /// The monitor hears of work and statistics only.
  Tracer(const TwoObjectives& objectives, Front& front, Settings settings, Monitor& monitor);

  Cost edge() const { return edge_; }
  bool is_finished() const { return edge_ >= objectives_.tops()[0]; }
  /// One solve, and perhaps a box. Throws Stopped.
  void advance();

 private:
  Cost minimise(const Network& network, Assignment hint);
  void complete(Box& box, const Network& sum);

  const TwoObjectives& objectives_;
  Front& front_;
  const Settings settings_;
  Monitor& monitor_;
  int ends_found_ = 0;
  Cost edge_ = 0;
  Cost least_second_ = 0;

  Heats heats_;
  Sweeper sweeper_;
  int row_objective_ = 1;
  std::optional<NativeConstraint> row_;
};

}  // namespace arbopt
