#include "methods/assignment/tabu_search.hpp"

#include <algorithm>
#include <numeric>

namespace arbopt {
namespace {

/// After so many steps without a record, the search starts again from its best, shaken.
constexpr std::int64_t kPatiencePerRow = 20;

}  // namespace

TabuSearch::TabuSearch(const Board& board, std::uint64_t seed, Isa isa)
    : board_(board),
      dearest_(std::min(kBarred / 8, (1 << 30) / (board.rows() + 2))),
      has_room_(board.columns() > std::min(board.exclusive(), board.rows())),
      exchange_(pair_kernels_for(isa).exchange),
      rng_(seed),
      column_of_(board.rows()),
      occupants_(board.columns()),
      costs_(board.cells()),
      swap_terms_(std::size_t{1} * board.rows() * board.rows()),
      tabu_until_(board.cells()) {}

std::int32_t TabuSearch::pair(int a, int b) const { return std::min(board_.pairs(a)[b], dearest_); }

// All rows are counted in column 0, and then move to columns at random.
void TabuSearch::start(Effort& effort) {
  for (int cell = 0; cell < board_.cells(); ++cell)
    costs_[cell] = std::min(board_.unary()[cell], dearest_);
  for (int row = 0; row < board_.rows(); ++row) {
    score_ += costs_[cell_of(row)];
    for (int cell = 0; cell < board_.cells(); ++cell) costs_[cell] += pair(cell_of(row), cell);
    effort.spend_or_throw(board_.cells());
  }
  occupants_[0] = board_.rows();
  std::vector<int> columns(board_.columns());
  std::iota(columns.begin(), columns.end(), 0);
  rng_.shuffle(columns);
  for (int row = 0; row < board_.rows(); ++row) {
    move(row, row < board_.columns() ? columns[row] : board_.columns() - 1);
    effort.spend_or_throw(board_.cells());
  }
  best_score_ = score_ + 1;
  best_columns_ = column_of_;
  restart_at_ = kPatiencePerRow * board_.rows();
}

void TabuSearch::restart_from_best(Effort& effort) {
  std::vector<int> columns = best_columns_;
  const int rows = board_.rows();
  for (int swaps = rng_.between(2, 2 + rows); swaps > 0; --swaps) {
    const int row = rng_.below(rows);
    std::swap(columns[row], columns[rng_.below(rows)]);
  }
  for (int row = 0; row < rows; ++row) {
    move(row, columns[row]);
    effort.spend_or_throw(board_.cells() / 2);
  }
  std::ranges::fill(tabu_until_, 0);
  restart_at_ = steps_ + kPatiencePerRow * rows;
}

void TabuSearch::move(int row, int column) {
  const int from = cell_of(row);
  const int to = board_.cell(row, column);
  score_ += costs_[to] - costs_[from];
  --occupants_[column_of_[row]];
  ++occupants_[column];
  column_of_[row] = column;
  exchange_(costs_.data(), board_.pairs(from), board_.pairs(to), board_.cells(), dearest_);

  const int rows = board_.rows();
  for (int other = 0; other < rows; ++other) {
    const int there = cell_of(other);
    const int taken = board_.cell(row, column_of_[other]);
    const int given = board_.cell(other, column);
    swap_terms_[row * rows + other] = swap_terms_[other * rows + row] =
        pair(to, there) + pair(taken, given) - pair(to, given) - pair(there, taken);
  }
}

TabuSearch::Step TabuSearch::best_step() const {
  const int rows = board_.rows();
  const int stride = board_.stride();
  const Score record = best_score_ - score_;  // a change below this is never tabu
  const auto is_open = [&](int cell) { return tabu_until_[cell] <= steps_; };
  Step best;
  for (int row = 0; row < rows; ++row) {
    const int column = column_of_[row];
    const std::int32_t* own = &costs_[row * stride];
    const std::int32_t* terms = &swap_terms_[row * rows];
    const Score now = own[column];
    for (int other = 0; other < row; ++other) {
      const int wanted = column_of_[other];
      const std::int32_t* theirs = &costs_[other * stride];
      const Score change = own[wanted] - now + theirs[column] - theirs[wanted] + terms[other];
      if (change >= best.change || wanted == column) continue;
      if (change < record || is_open(row * stride + wanted) || is_open(other * stride + column))
        best = {row, wanted, other, change};
    }
    for (int wanted = 0; has_room_ && wanted < board_.columns(); ++wanted) {
      const Score change = own[wanted] - now;
      if (change >= best.change || wanted == column) continue;
      if (wanted < board_.exclusive() && occupants_[wanted] > 0) continue;
      if (change < record || is_open(row * stride + wanted)) best = {row, wanted, -1, change};
    }
  }
  return best;
}

void TabuSearch::take(const Step& step) {
  const auto go = [&](int row, int column) {
    tabu_until_[cell_of(row)] = steps_ + rng_.between(2 + board_.rows() / 2, 4 + board_.rows());
    move(row, column);
  };
  const int left = column_of_[step.row];
  go(step.row, step.column);
  if (step.partner >= 0) go(step.partner, left);
}

void TabuSearch::run(Work work, Monitor& monitor, Effort& effort) {
  if (work <= 0) return;
  const int rows = board_.rows();
  const Work step_work = 100 + rows * rows +
                         (25 * rows + board_.cells() / 3) * cache_penalty(board_.cells()) +
                         (has_room_ ? board_.cells() : 0);
  const std::int64_t first_step = steps_;
  if (steps_ == 0) start(effort);
  for (Work end = effort.spent() + work; effort.spent() < end; effort.spend_or_throw(step_work)) {
    if (++steps_ > restart_at_) restart_from_best(effort);
    const Step step = best_step();
    // A descent is only reported at its end.
    if (score_ < best_score_ && step.change >= 0) {
      best_score_ = score_;
      best_columns_ = column_of_;
      restart_at_ = steps_ + kPatiencePerRow * rows;
      if (score_ <= board_.limit(monitor.upper_bound())) {
        board_.offer(column_of_, monitor);
        end = effort.spent() + work;
        effort.spend_or_throw(10 * Work{rows} * rows);
      }
    }
    if (step.row >= 0) take(step);
  }
  monitor.count(Counter::moves, steps_ - first_step);
}

}  // namespace arbopt
