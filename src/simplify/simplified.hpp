// A network after reductions at the root, and the way back to the variables that it came from.
// Costs keep their meaning: a solution here costs what its lifted form costs there.
#pragma once

#include <limits>
#include <vector>

#include "network/network.hpp"
#include "run/monitor.hpp"
#include "simplify/eliminate_variables.hpp"
#include "simplify/live_values.hpp"

namespace arbopt {

class Simplified {
 public:
  /// Starts as the network itself, which must outlive it. A step that is stopped, or would take
  /// it past `room` bytes, is left out.
  explicit Simplified(const Network& original, std::size_t room = kAnyRoom)
      : original_(&original), room_(room) {}

  /// Keeps every solution below the monitor's upper bound: merges functions, and drops impossible
  /// values and the variables that are left with one.
  void tidy(Monitor& monitor);
  /// Keeps an optimum: also splits tables, drops dominated values, and eliminates variables.
  void reduce(Monitor& monitor, Arity arity = Arity::any);
  /// False if it was left out.
  bool restrict_to(LiveValues selection, Effort effort = {});

  /// If it has no solution below the upper bound, its constant may be all that is left.
  const Network& network() const { return stages_.empty() ? *original_ : network_; }

  /// The memory that it holds beside the original's.
  std::size_t footprint() const;

  Assignment lift(Assignment assignment) const;
  /// As much of an assignment of the original network as still exists.
  Assignment lower(Assignment assignment) const;
  /// For each variable that is left, its index in the original network.
  std::vector<int> original_variables() const;

  /// Where a variable of network() comes from. Variables and values keep their order.
  struct Origin {
    int variable;
    std::vector<int> values;
  };
  std::vector<Origin> origins() const;

 private:
  static constexpr std::size_t kAnyRoom = std::numeric_limits<std::size_t>::max();

  struct Stage {
    std::vector<int> sizes;
    LiveValues selection;
    std::vector<EliminatedVariable> eliminated;
  };

  std::size_t room_left() const;
  bool restrict_with(LiveValues selection, const Assignment& planted, Effort& effort);
  bool eliminate(Arity arity, Monitor& monitor);
  bool drop_values(bool drops_dominated, Monitor& monitor);
  bool is_decided() const { return network().sizes.empty() || network().constant >= network().top; }

  const Network* original_;
  std::size_t room_;
  Network network_;
  std::vector<Stage> stages_;
};

}  // namespace arbopt
