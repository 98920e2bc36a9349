#include "methods/assignment/tabu_search.hpp"

#include <algorithm>
#include <numeric>

#include "methods/assignment/knob.hpp"

namespace arbopt {

TabuSearch::TabuSearch(const Board& board, std::uint64_t seed)
    : board_(board),
      dearest_(std::min(kBarred / 8, (1 << 30) / (board.rows() + 2))),
      has_room_(board.columns() > std::min(board.exclusive(), board.rows())),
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
}

void TabuSearch::restart_from_best(Effort& effort) {
  std::vector<int> columns = best_columns_;
  const int rows = board_.rows();
  for (int swaps = rng_.between(2, 2 + rows * KNOB(KICK, 0.4)); swaps > 0; --swaps) {
    const int row = rng_.below(rows);
    std::swap(columns[row], columns[rng_.below(rows)]);
  }
  for (int row = 0; row < rows; ++row) {
    move(row, columns[row]);
    effort.spend_or_throw(board_.cells() / 2);
  }
  std::ranges::fill(tabu_until_, 0);
}

void TabuSearch::move(int row, int column) {
  const int from = cell_of(row);
  const int to = board_.cell(row, column);
  score_ += costs_[to] - costs_[from];
  --occupants_[column_of_[row]];
  ++occupants_[column];
  column_of_[row] = column;
  pair_kernels_for(best_isa()).exchange(costs_.data(), board_.pairs(from), board_.pairs(to), board_.cells(), dearest_);

  const int rows = board_.rows();
  for (int other = 0; other < rows; ++other) {
    const int there = cell_of(other);
    const int taken = board_.cell(row, column_of_[other]);
    const int given = board_.cell(other, column);
    swap_terms_[row * rows + other] = swap_terms_[other * rows + row] =
        pair(to, there) + pair(taken, given) - pair(to, given) - pair(taken, there);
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
    tabu_until_[cell_of(row)] = steps_ + rng_.between(2 + board_.rows() * KNOB(TLO, 0.1), 4 + board_.rows() * KNOB(THI, 1));
    move(row, column);
  };
  const int left = column_of_[step.row];
  go(step.row, step.column);
  if (step.partner >= 0) go(step.partner, left);
}

bool TabuSearch::run(Work work, Monitor& monitor, Effort& effort) {
  const Work end = effort.spent() + work;
  const Cost before = monitor.upper_bound();
  const std::int64_t first_step = steps_;
  const int rows = board_.rows();
  if (steps_ == 0) start(effort);
  bool is_news = false;
  do {
    if (score_ < best_score_) {
      best_score_ = score_;
      best_columns_ = column_of_;
      is_news = true;
      restart_at_ = steps_ + KNOB(PAT, 20) * rows;
    }
    if (++steps_ > restart_at_) {
      restart_from_best(effort);
      restart_at_ = steps_ + KNOB(PAT, 20) * rows;
    }
    if (const Step step = best_step(); step.row >= 0) take(step);
    effort.spend_or_throw(100 + 20 * rows + rows * rows / 2 + board_.cells() * (has_room_ ? 3 : 1) / 2);
  } while (effort.spent() < end);
  monitor.count(Counter::moves, steps_ - first_step);
  if (is_news) board_.offer(best_columns_, monitor);
  return is_news && monitor.upper_bound() < before;
}

}  // namespace arbopt
