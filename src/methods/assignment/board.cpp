#include "methods/assignment/board.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "util/assertion.hpp"

namespace arbopt {
namespace {

/// Of the highest score that is wanted. The rest of 32 bits is for duals and for kBarred.
constexpr int kScoreBits = 24;
/// With a limit that has fallen further, too few bits are left for the temperature.
constexpr Score kMostCoarsening = 64;

}  // namespace

double Board::bytes(int rows, int columns) {
  const double cells = static_cast<double>(rows) * stride_for(columns);
  return sizeof(std::int32_t) * cells * (cells + 2);
}

std::vector<Cost> Board::choose_scale(Cost upper_bound, Effort& effort) {
  std::vector<Cost> minima;
  base_ = network_->constant;
  for (const CostFunction& function : network_->functions) {
    minima.push_back(std::ranges::min(function.expanded(network_->sizes)));
    base_ = saturating_add(base_, minima.back());
    effort.spend_or_throw(50 + static_cast<Work>(cell_count(function.scope, network_->sizes)));
  }
  const Cost gap = upper_bound - base_;
  Cost dearest = 0;
  for (std::size_t index = 0; index < minima.size(); ++index) {
    const std::vector<Cost> entries = network_->functions[index].expanded(network_->sizes);
    Cost most = 0;
    for (const Cost entry : entries) {
      const Cost excess = entry - minima[index];
      if (excess >= gap) continue;
      most = std::max(most, excess);
      if (unit_ == 0 || (unit_ > 1 && excess % unit_ != 0)) unit_ = std::gcd(unit_, excess);
    }
    dearest = saturating_add(dearest, most);
    effort.spend_or_throw(50 + 3 * std::ssize(entries));
  }
  unit_ = std::max<Cost>(unit_, 1);
  most_units_ = std::clamp<Cost>(gap - 1, 0, dearest) / unit_;
  shift_ = kScoreBits - static_cast<int>(std::bit_width(static_cast<std::uint64_t>(most_units_)));
  return minima;
}

Board::Board(const Network& network, const Columns& columns, Cost upper_bound, Effort& effort)
    : network_(&network),
      rows_(network.variable_count()),
      columns_(columns.count),
      exclusive_(columns.exclusive),
      value_at_(cells(), -1),
      unary_(cells(), kBarred),
      pairs_(std::size_t{1} * cells() * cells() + kCellLanes) {
  const auto pair = [&](int a, int b) -> std::int32_t& {
    return pairs_[std::size_t{1} * a * cells() + b];
  };
  for (int row = 0; row < rows_; ++row) {
    for (int value = 0; value < network.sizes[row]; ++value) {
      value_at_[cell(row, columns.of[row][value])] = value;
      unary_[cell(row, columns.of[row][value])] = 0;
    }
    for (int other = 0; other < rows_; ++other) {
      for (int column = 0; column < exclusive_ && other != row; ++column)
        pair(cell(row, column), cell(other, column)) = kBarred;
    }
  }
  const std::vector<Cost> minima = choose_scale(upper_bound, effort);
  for (std::size_t index = 0; index < minima.size(); ++index) {
    const CostFunction& function = network.functions[index];
    ARBOPT_ASSERT(function.arity() <= 2);
    const std::vector<Cost> entries = function.expanded(network.sizes);
    auto entry = entries.begin();
    const auto add_next_to = [&](std::int32_t& sum) {
      const Cost excess = *entry++ - minima[index];
      const Score score = excess >= upper_bound - base_ ? kBarred : scaled(excess / unit_);
      return sum = static_cast<std::int32_t>(std::min<Score>(sum + score, kBarred));
    };
    const int x = function.scope.front();
    const int y = function.scope.back();
    for (const int j : columns.of[x]) {
      if (x == y) {
        add_next_to(unary_[cell(x, j)]);
        continue;
      }
      for (const int l : columns.of[y])
        pair(cell(y, l), cell(x, j)) = add_next_to(pair(cell(x, j), cell(y, l)));
    }
    effort.spend_or_throw(50 + 8 * std::ssize(entries));
  }
}

Score Board::limit(Cost upper_bound) const {
  if (upper_bound <= base_) return -1;
  return scaled(std::min((upper_bound - base_ - 1) / unit_, most_units_));
}

Cost Board::cost_of(Score score) const {
  ARBOPT_ASSERT(score <= scaled(most_units_));
  if (score <= 0) return base_;
  return base_ + unit_ * (shift_ >= 0 ? ((score - 1) >> shift_) + 1 : score << -shift_);
}

bool Board::is_coarse_for(Cost upper_bound) const {
  return upper_bound > base_ && limit(upper_bound) < scaled(most_units_) / kMostCoarsening;
}

void Board::offer(std::span<const int> column_of_row, Monitor& monitor) const {
  Assignment solution;
  for (int row = 0; row < rows_; ++row) {
    solution.push_back(value_at_[cell(row, column_of_row[row])]);
    if (solution.back() < 0) return;
  }
  const Cost cost = network_->cost_of(solution);
  if (cost < monitor.upper_bound()) monitor.report_solution(solution, cost);
}

}  // namespace arbopt
