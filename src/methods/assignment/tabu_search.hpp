// Solutions for a board, by robust tabu search (Taillard). A step swaps the columns of two rows, or
// moves a row to a column with room. Forbidden pairs are merely dear.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "methods/assignment/board.hpp"
#include "run/monitor.hpp"
#include "util/effort.hpp"
#include "util/random.hpp"

namespace arbopt {

class TabuSearch {
 public:
  TabuSearch(const Board& board, std::uint64_t seed, Isa isa);

  /// Goes on until so much work has found nothing below the upper bound. Throws Stopped.
  void run(Work work, Monitor& monitor, Effort& effort);

 private:
  struct Step {
    int row = -1;
    int column = 0;
    int partner = -1;  ///< the row that takes the column left, if any
    Score change = std::numeric_limits<Score>::max();
  };

  int cell_of(int row) const { return board_.cell(row, column_of_[row]); }
  std::int32_t pair(int a, int b) const;
  void start(Effort& effort);
  void restart_from_best(Effort& effort);
  void move(int row, int column);
  void take(const Step& step);
  Step best_step() const;

  const Board& board_;
  const std::int32_t dearest_;  // costs are cut to this, so that a cell's sum of them fits
  const bool has_room_;         // some column is always open to one more row
  ExchangeCosts* const exchange_;
  Rng rng_;
  std::vector<int> column_of_;
  std::vector<int> occupants_;            // of each column
  CellLines costs_;                       // of each cell, with the other rows where they are
  CellLines swap_terms_;                  // for two rows: what `costs_` misjudges of their swap
  std::vector<std::int64_t> tabu_until_;  // by cell
  std::vector<int> best_columns_;
  std::int64_t steps_ = 0;
  std::int64_t restart_at_ = 0;
  Score score_ = 0;
  Score best_score_ = 0;
};

}  // namespace arbopt
