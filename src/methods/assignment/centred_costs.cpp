#include "methods/assignment/centred_costs.hpp"

#include <algorithm>
#include <cstdint>

namespace arbopt {

// With n columns, row sums R, column sums C and total S, all without the diagonal, the share of row
// j is ((n - 1) R[j] + C[j]) / (n (n - 2)) - S / (2 (n - 1) (n - 2)). Columns are alike.
void CentredCosts::centre(int i, int k) {
  const int n = board_.columns();
  std::vector<Score> row_sums(n);
  std::vector<Score> column_sums(n);
  Score total = 0;
  for (int j = 0; j < n; ++j) {
    const std::int32_t* costs = board_.pairs(board_.cell(i, j)) + board_.cell(k, 0);
    for (int l = 0; l < n; ++l) {
      if (l == j) continue;
      if (costs[l] >= kBarred) return;
      row_sums[j] += costs[l];
      column_sums[l] += costs[l];
    }
    total += row_sums[j];
  }
  const auto share = [&](Score own, Score across) {
    return 2 * (n - 1) * ((n - 1) * own + across) - n * total;
  };
  for (int j = 0; j < n; ++j) {
    taken_[place({i, j}, k)] = share(row_sums[j], column_sums[j]);
    taken_[place({k, j}, i)] = share(column_sums[j], row_sums[j]);
  }
}

CentredCosts::CentredCosts(const Board& board, Effort& effort)
    : board_(board),
      taken_(std::size_t{1} * board.rows() * board.rows() * board.columns()),
      unary_(board.cells(), kForbids) {
  constexpr int kMostColumns = 256;  // for sums of up to 2 n^4 kBarred
  const int n = board.columns();
  if (n == board.exclusive() && n >= std::max(3, board.rows()) && n <= kMostColumns) {
    factor_ = Score{2} * n * (n - 1) * (n - 2);
    for (int i = 0; i < board.rows(); ++i) {
      for (int k = 0; k < i; ++k) centre(i, k);
      effort.spend_or_throw(Work{i} * (100 + 2 * n * n));
    }
  }
  for (int row = 0; row < board.rows(); ++row) {
    Score* own = &unary_[board.cell(row, 0)];
    for (int column = 0; column < n; ++column) {
      const Score cost = board.unary()[board.cell(row, column)];
      if (cost >= kBarred) continue;
      own[column] = factor_ * cost;
      for (int k = 0; k < board.rows(); ++k) own[column] += taken_[place({row, column}, k)];
    }
    const Score least = *std::min_element(own, own + n);
    for (int column = 0; column < n; ++column) own[column] -= own[column] == kForbids ? 0 : least;
  }
}

}  // namespace arbopt
