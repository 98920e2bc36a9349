// The linear assignment problem, by shortest augmenting paths (Tomizawa; Jonker and Volgenant).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace arbopt {

class LinearAssignment {
 public:
  /// The least total of an entry from each row, no two in a column. `costs` is row-major, and there
  /// are at least as many columns as rows.
  std::int64_t solve(std::span<const std::int64_t> costs, int rows, int columns);

  /// After `solve`: an assignment with this entry costs at least so much more than the least.
  std::int64_t reduced(std::int64_t cost, int row, int column) const {
    return cost - row_duals_[row] - column_duals_[column];
  }
  int column_of(int row) const { return column_of_[row]; }

 private:
  void augment(std::span<const std::int64_t> costs, int start, int columns);

  std::vector<std::int64_t> row_duals_;
  std::vector<std::int64_t> column_duals_;  // never positive, and 0 for a column without a row
  std::vector<int> column_of_;
  std::vector<int> row_of_;
  std::vector<std::int64_t> distances_;
  std::vector<int> reached_from_;
  std::vector<int> order_;  // the columns whose distance is final come first
};

}  // namespace arbopt
