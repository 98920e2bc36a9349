// Combination and projection in one pass. Sums and maxima of integers, and products of doubles, run
// on the vector kernels; any other algebra, and any small table, runs on a scalar loop.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "eliminate/table.hpp"
#include "run/crew.hpp"
#include "run/settings.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// What to compute: for each tuple of `kept`, the least combination of the inputs, or
/// what a RealAlgebra makes of them.
template <class Cell>
struct Projection {
  std::span<const TableView<Cell>> inputs;
  std::span<const int> kept;  ///< ascending
  Cell* result = nullptr;
  /// Under sums: signed cells, on variables of the inputs, that are added to each finite
  /// combination and leave none negative.
  std::optional<TableView<Cell>> shift;
};

/// The work of a projection over `cells` joined tuples, memory traffic aside.
double projection_work(double cells, double inputs, std::size_t cell_bytes);

/// Holds scratch space between calls. Instantiated for each CellAlgebra and RealAlgebra, and for
/// LexAlgebra.
template <class Algebra>
class Projector {
 public:
  using Cell = typename Algebra::Value;

  Projector(std::span<const int> sizes, const Settings& settings, Effort& effort)
      : sizes_(sizes), isa_(settings.tuning.isa), crew_(crew_for(settings)), effort_(effort) {}

  /// These leave the result unfinished if the run is stopped.
  void project(const Projection<Cell>& projection);
  void project_without_vectors(const Projection<Cell>& projection);

 private:
  std::vector<int> variables_of(const Projection<Cell>& projection) const;
  void run_scalar(const Projection<Cell>& projection, std::span<const int> variables);
  void merge_small_inputs(Projection<Cell> projection, std::span<const int> variables);
  void run_vectors(const Projection<Cell>& projection, std::span<const int> variables);

  std::span<const int> sizes_;
  Isa isa_;
  std::shared_ptr<Crew> crew_;
  Effort& effort_;
  Odometer odometer_;
  std::vector<std::size_t> offsets_;
  std::vector<Cell> totals_;
};

}  // namespace arbopt
