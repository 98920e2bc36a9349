#include "rank/pareto/front.hpp"

#include <algorithm>
#include <iterator>

#include "network/footprint.hpp"

namespace arbopt {
namespace {

constexpr std::size_t kBytesPerPoint = 96;

}  // namespace

bool Front::offer(const CostPair& costs, const Assignment& solution) {
  const std::lock_guard lock(mutex_);
  const auto later = points_.upper_bound(costs[0]);
  if (later != points_.begin() && std::prev(later)->second.second <= costs[1]) return false;
  auto point = points_.lower_bound(costs[0]);
  while (point != points_.end() && point->second.second >= costs[1]) point = points_.erase(point);
  points_.emplace_hint(point, costs[0], Point{costs[1], solution});
  bytes_ = points_.size() * (kBytesPerPoint + heap_bytes(solution));
  return true;
}

std::optional<CostPair> Front::best(int objective, Cost limit) const {
  const std::lock_guard lock(mutex_);
  if (objective == 1) {
    const auto later = points_.lower_bound(limit);
    if (later == points_.begin()) return {};
    return costs_of(*std::prev(later));
  }
  for (const auto& point : points_) {
    if (point.second.second < limit) return costs_of(point);
  }
  return {};
}

std::optional<CostPair> Front::after(Cost first) const {
  const std::lock_guard lock(mutex_);
  const auto later = points_.upper_bound(first);
  if (later == points_.end()) return {};
  return costs_of(*later);
}

std::optional<CostPair> Front::next_corner(const CostPair& point) const {
  const std::lock_guard lock(mutex_);
  const auto falls_faster = [&](const CostPair& a, const CostPair& b) {
    return __int128{point[1] - a[1]} * (b[0] - point[0]) >
           __int128{point[1] - b[1]} * (a[0] - point[0]);
  };
  std::optional<CostPair> corner;
  for (auto later = points_.upper_bound(point[0]); later != points_.end(); ++later) {
    if (!corner || falls_faster(costs_of(*later), *corner)) corner = costs_of(*later);
  }
  return corner;
}

Assignment Front::solution_of(const CostPair& point) const {
  const std::lock_guard lock(mutex_);
  return points_.at(point[0]).solution;
}

Cost Front::ceiling(const CostPair& low, const CostPair& high, const Weighting& weighting,
                    std::size_t& steps) const {
  const std::lock_guard lock(mutex_);
  auto step = points_.upper_bound(low[0]);
  Cost height = high[1];
  if (step != points_.begin()) height = std::min(height, std::prev(step)->second.second);
  Cost ceiling = 0;
  for (; low[0] < high[0] && low[1] < height; ++step, ++steps) {
    const Cost right = step == points_.end() ? high[0] : std::min(high[0], step->first);
    ceiling = std::max(ceiling, weighting({right - 1, height - 1}) + 1);
    if (right == high[0]) break;
    height = std::min(height, step->second.second);
  }
  return ceiling;
}

}  // namespace arbopt
