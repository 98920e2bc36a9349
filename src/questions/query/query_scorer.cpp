#include "questions/query/query_scorer.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "sums/answer_sum.hpp"

namespace arbopt {
namespace {

/// With the slack of a hash table, and its old copy while it grows.
constexpr std::size_t kBytesPerKnownSum = 100;
/// Growing a larger table would hold up a stop.
constexpr std::size_t kMostKnownSums = 1 << 21;
/// A move must gain more than rounding can.
constexpr double kLeastClimb = 1e-9;

}  // namespace

QueryScorer::QueryScorer(const QueryProblem& problem, double kept_bits, const Settings& settings,
                         const Stopwatch& stopwatch, SumMonitor& monitor, Effort& effort)
    : problem_(problem),
      kept_bits_(kept_bits),
      settings_(settings),
      stopwatch_(stopwatch),
      monitor_(monitor),
      effort_(effort),
      kept_(problem.parts.size()),
      is_tried_(problem.parts.size()),
      kept_room_(static_cast<double>(settings.memory_bytes) * 3 / 16) {
  std::vector<std::pair<int, int>> pairs;
  for (const int function : problem.query_factors) {
    for (const int variable : problem.network.functions[function].scope)
      pairs.emplace_back(variable, function);
  }
  factors_of_ = Lists(problem.network.variable_count(), pairs);
  Lists boundaries;
  for (const QueryPart& part : problem.parts) boundaries.push_back(part.boundary());
  parts_of_ = boundaries.transposed(problem.network.variable_count());
}

double QueryScorer::sum_afresh(const QueryPart& part, std::span<const int> assignment) {
  FactorNetwork given = part.network;
  KeptValues values(part.variables.size());
  for (int variable = part.summed; variable < values.size(); ++variable)
    values[variable] = {assignment[part.variables[variable]]};
  for (Factor& factor : given.functions) {
    if (std::ranges::max(factor.scope) >= part.summed)
      factor = restricted(factor, given.sizes, values);
  }
  given.sizes.resize(part.summed);

  // Its bounds are not those of the query, so it has a monitor of its own.
  Settings own = settings_;
  own.memory_bytes /= 4;
  own.order.clear();
  if (!problem_.given_order.empty())
    own.order.assign(part.given_boundary.variables.begin(),
                     part.given_boundary.variables.begin() + part.summed);
  own.on_progress = [&](const Progress& /*progress*/) {
    if (!monitor_.spend(0)) throw Stopped();
  };
  SumMonitor monitor(own, stopwatch_);
  SumResult sum =
      answer_sum(std::move(given), false, {}, own, stopwatch_, monitor, /*wants_bounds=*/false);
  const std::uint64_t cells = sum.stats["table_cells"];
  monitor_.count(Counter::table_cells, cells);
  monitor_.count(Counter::cases, sum.stats["cases"]);
  monitor_.count_peak(Counter::width, sum.stats["width"]);
  effort_.spend(static_cast<Work>(cells) + 10'000 * std::ssize(part.network.functions));
  if (sum.status != SumStatus::bounded) return sum.log_lower;
  if (monitor.spend(0)) throw SumOutOfReach();
  throw Stopped();
}

double QueryScorer::sum_part(int part, std::span<const int> assignment) {
  const QueryPart& own = problem_.parts[part];
  monitor_.count(Counter::subproblems, 1);
  if (own.network.functions.empty()) return std::log(own.network.sizes[0]);
  // A part with no boundary is summed only once.
  if (!is_tried_[part] && own.given_boundary.cell_bits <= kept_bits_ && !own.boundary().empty()) {
    is_tried_[part] = true;
    auto kept = std::make_unique<KeptSum>(own, settings_, effort_);
    if (kept->bytes() <= kept_room_) {
      kept_room_ -= kept->bytes();
      kept_[part] = std::move(kept);
      monitor_.count_peak(Counter::width, own.given_boundary.width);
    }
  }
  return kept_[part] ? kept_[part]->log_sum(assignment) : sum_afresh(own, assignment);
}

double QueryScorer::of_part(int part, std::span<const int> assignment) {
  const auto boundary = problem_.parts[part].boundary();
  const std::vector<int>& sizes = problem_.network.sizes;
  effort_.spend_or_throw(60 + 4 * std::ssize(boundary));
  if (cell_count(boundary, sizes) == std::numeric_limits<std::size_t>::max())
    return sum_part(part, assignment);
  const std::pair<int, std::uint64_t> key(part, cell_index(boundary, sizes, assignment));
  if (const auto known = sums_.find(key); known != sums_.end()) {
    monitor_.count(Counter::cache_hits, 1);
    return known->second;
  }
  const std::size_t room =
      std::min(settings_.memory_bytes / 16 / kBytesPerKnownSum, kMostKnownSums);
  if (sums_.size() > room + problem_.parts.size()) sums_.clear();
  const double sum = sum_part(part, assignment);
  sums_.emplace(key, sum);
  return sum;
}

double QueryScorer::of_all(std::span<const int> assignment) {
  const FactorNetwork& network = problem_.network;
  double total = network.log_constant;
  effort_.spend_or_throw(20 * std::ssize(problem_.query_factors));
  for (const int function : problem_.query_factors)
    total += network.functions[function].at(assignment, network.sizes);
  for (int part = 0; part < problem_.parts.size() && total > -HUGE_VAL; ++part)
    total += of_part(part, assignment);
  return total;
}

double QueryScorer::around(int variable, std::span<const int> assignment) {
  double total = 0;
  effort_.spend_or_throw(20 + 20 * std::ssize(factors_of_[variable]));
  for (const int function : factors_of_[variable])
    total += problem_.network.functions[function].at(assignment, problem_.network.sizes);
  for (const int part : parts_of_[variable]) {
    if (total > -HUGE_VAL) total += of_part(part, assignment);
  }
  return total;
}

bool QueryScorer::climb(Assignment& assignment, Work work) {
  const int count = problem_.network.variable_count();
  const Work end = effort_.spent() + work;
  bool has_moved = false;
  for (int idle = 0; idle < count && effort_.spent() < end; ++idle) {
    const int variable = next_climber_ = (next_climber_ + 1) % count;
    if (!problem_.is_queried[variable] || problem_.network.sizes[variable] == 1) continue;
    const int old_value = assignment[variable];
    int best_value = old_value;
    double best = around(variable, assignment);
    for (int value = 0; value < problem_.network.sizes[variable]; ++value) {
      if (value == old_value) continue;
      assignment[variable] = value;
      const double worth = around(variable, assignment);
      if (worth - best > kLeastClimb * (1 + std::abs(worth))) best = worth, best_value = value;
    }
    assignment[variable] = best_value;
    if (best_value == old_value) continue;
    monitor_.count(Counter::moves, 1);
    has_moved = true;
    idle = 0;
  }
  return has_moved;
}

}  // namespace arbopt
