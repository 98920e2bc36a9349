#include "methods/assignment/linear_assignment.hpp"

#include <limits>
#include <numeric>
#include <utility>

#include "util/assertion.hpp"

namespace arbopt {

void LinearAssignment::augment(std::span<const std::int64_t> costs, int start, int columns) {
  constexpr std::int64_t kFar = std::numeric_limits<std::int64_t>::max();
  distances_.assign(columns, kFar);
  std::iota(order_.begin(), order_.end(), 0);
  int settled = 0;
  int column = 0;
  std::int64_t distance = 0;
  for (int row = start; row >= 0; row = row_of_[column]) {
    const std::int64_t* own = &costs[row * columns];
    const std::int64_t offset = distance - row_duals_[row];
    int nearest = settled;
    distance = kFar;
    for (int place = settled; place < columns; ++place) {
      const int next = order_[place];
      const std::int64_t through = offset + own[next] - column_duals_[next];
      const bool is_shorter = through < distances_[next];
      const std::int64_t shortest = is_shorter ? through : distances_[next];
      reached_from_[next] += (row - reached_from_[next]) & -static_cast<int>(is_shorter);
      distances_[next] = shortest;
      nearest = shortest < distance ? place : nearest;
      distance = shortest < distance ? shortest : distance;
    }
    column = order_[nearest];
    std::swap(order_[nearest], order_[settled++]);
  }
  row_duals_[start] = distance;
  for (int place = 0; place + 1 < settled; ++place) {
    const int passed = order_[place];
    column_duals_[passed] -= distance - distances_[passed];
    row_duals_[row_of_[passed]] += distance - distances_[passed];
  }
  while (column >= 0) {
    row_of_[column] = reached_from_[column];
    std::swap(column, column_of_[reached_from_[column]]);
  }
}

std::int64_t LinearAssignment::solve(std::span<const std::int64_t> costs, int rows, int columns) {
  ARBOPT_ASSERT(rows <= columns);
  row_duals_.assign(rows, 0);
  column_duals_.assign(columns, 0);
  column_of_.assign(rows, -1);
  row_of_.assign(columns, -1);
  reached_from_.resize(columns);
  order_.resize(columns);
  for (int row = 0; row < rows; ++row) augment(costs, row, columns);
  std::int64_t total = 0;
  for (int row = 0; row < rows; ++row) total += costs[row * columns + column_of_[row]];
  return total;
}

}  // namespace arbopt
