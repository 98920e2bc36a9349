// Methods that take turns on the same network, sharing solutions and bounds. Each runs on a thread
// of its own, started when its first turn comes, and is suspended inside Monitor::spend; so no
// method needs a way to pause, and only as many run at once as there are threads. Turns are
// measured in counted work, which makes a one-thread run repeat exactly.
//
// A worker may have threads of its own, and turns of its own among them. The thread that uses up
// its turn is then suspended, and the others go on.
#pragma once

#include <cmath>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "arbopt/options.hpp"
#include "run/crew.hpp"
#include "run/forwarding_monitor.hpp"
#include "run/settings.hpp"

namespace arbopt {

/// The monitor of one worker of an entrant.
class Turn : public ForwardingMonitor {
 public:
  using ForwardingMonitor::ForwardingMonitor;

  /// For a worker that has nothing to do just now: it sits out until another's turn has ended.
  /// False once the run is over, or a worker of the same entrant has returned.
  [[nodiscard]] virtual bool pass() = 0;
};

struct Entrant {
  Method method;
  std::string reason;  ///< why it takes part, for the user
  std::function<void(Turn&)> run;
  Work delay = 0;             ///< the others' work before its first turn
  double least_share = 0.04;  ///< however badly it does; the best bound has 1
  int workers = 1;            ///< how many calls of `run` can work together
  Work head_start = 0;        ///< its work before the first turn of the method that it rivals
  int own_threads = 1;        ///< how many each call keeps busy, its own included
  bool proves = true;         ///< or only looks for solutions
};

/// Spends a worker's turns on the jobs of a crew, and passes while there are none.
void lend_turns(Turn& turn, Crew& crew);

/// What an entrant has achieved.
struct Record {
  const Entrant* entrant = nullptr;
  std::string method;  ///< as it last announced, or else as its entrant has it
  std::string reason;
  Work work = 0;
  Cost bound = 0;             ///< its own best
  Work last_solution_at = 0;  ///< the work of all entrants when it last improved the upper bound
  bool has_left = false;
  /// Its work and bound after each turn, from its first bound on.
  std::vector<std::pair<Work, Cost>> history;
  bool has_bound = false;
  double work_left = HUGE_VAL;  ///< by its last forecast
};

/// The present share of one of the entrants, given the records of all and the upper bound.
using SharePolicy = std::function<double(const Record&, std::span<const Record>, Cost)>;

/// Returns when the gap is closed, the monitor stops the run, or all entrants have returned.
void take_turns(const std::vector<Entrant>& entrants, const SharePolicy& policy,
                const Settings& settings, Monitor& monitor);

/// Runs the workers of one method that the user has asked for, each on a thread.
void take_all_turns(Method method, std::function<void(Turn&)> run, const Settings& settings,
                    Monitor& monitor);

}  // namespace arbopt
