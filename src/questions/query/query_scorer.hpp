// The exact worth of values of the query. A narrow part keeps its tables from one sum to the next;
// a wide one goes through all that `count` does, since values make zeros that may shrink it. Sums
// are remembered by the values of the boundary.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "questions/query/kept_sum.hpp"
#include "sums/sum_monitor.hpp"

namespace arbopt {

/// Thrown if one exact sum is beyond the limits. It never leaves solve_query.
struct SumOutOfReach : Stopped {};

/// Assignments are of the whole problem, whose summed variables they ignore. It refers to all that
/// it is given. Every call throws Stopped.
class QueryScorer {
 public:
  /// Takes half of the settings' memory. Parts keep tables if those have at most `kept_bits`.
  QueryScorer(const QueryProblem& problem, double kept_bits, const Settings& settings,
              const Stopwatch& stopwatch, SumMonitor& monitor, Effort& effort);

  // Logarithms.
  double of_part(int part, std::span<const int> assignment);
  double of_all(std::span<const int> assignment);

  /// Changes one variable at a time for the better, for about so much work. It goes on where the
  /// last call left off. Whether it has changed any.
  bool climb(Assignment& assignment, Work work);

 private:
  double around(int variable, std::span<const int> assignment);
  double sum_part(int part, std::span<const int> assignment);
  double sum_afresh(const QueryPart& part, std::span<const int> assignment);

  const QueryProblem& problem_;
  double kept_bits_;
  const Settings& settings_;
  const Stopwatch& stopwatch_;
  SumMonitor& monitor_;
  Effort& effort_;
  Lists factors_of_;  // by variable, of those in no part
  Lists parts_of_;    // by variable
  std::vector<std::unique_ptr<KeptSum>> kept_;
  std::vector<bool> is_tried_;  // by part: whether it was offered a KeptSum
  double kept_room_;
  absl::flat_hash_map<std::pair<int, std::uint64_t>, double> sums_;
  int next_climber_ = 0;
};

}  // namespace arbopt
