// The power sum (Σ f^(1/w))^w of a product of tables, over some of their variables. The weight 1
// gives the sum, and 0 the maximum. Small weights raise factors far beyond any scaled range, so
// unlike an exact sum this works on logarithms throughout, and only a true zero gives -infinity.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "eliminate/table.hpp"
#include "util/effort.hpp"

namespace arbopt {

using LogView = TableView<double>;

/// The work of a power sum over `cells` joined tuples.
double power_sum_work(double cells, double inputs);

/// Holds scratch space between calls.
class PowerSummer {
 public:
  PowerSummer(std::span<const int> sizes, Effort& effort) : sizes_(sizes), effort_(effort) {}

  /// `result` becomes a table on `kept`, which is ascending. Throws Stopped.
  void project(std::span<const LogView> inputs, std::span<const int> kept, double weight,
               std::vector<double>& result);

 private:
  void lay_out_blocks(std::span<const LogView> inputs, std::span<const int> kept);
  void add_block(std::span<const LogView> inputs, double weight, double* peaks);

  std::span<const int> sizes_;
  Effort& effort_;
  std::vector<int> variables_;
  Odometer blocks_;                                // the summed axes turn fastest
  std::vector<std::vector<std::size_t>> offsets_;  // within a block; by input, then the result
  std::size_t blocks_per_row_ = 1;                 // a row is the cells that one block adds to
  std::vector<double> products_;
  std::vector<double> ratios_;  // by cell of the row: its sum so far, over its largest term
};

}  // namespace arbopt
