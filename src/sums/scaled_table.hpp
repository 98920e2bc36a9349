// Tables of factors that neither underflow nor overflow, and the one step that sums are made of.
//
// A table holds plain doubles and a scale, with bounds on the exponents of its positive cells. The
// bounds of a result follow from those of its inputs, so most steps look at no cell twice. When
// they no longer prove a step safe, its inputs are measured and centred on 1. If even their true
// ranges do not fit a double together, the step is wide: it runs on logarithms, about ten times
// slower, and a later step turns them back as soon as it can.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "eliminate/projector.hpp"
#include "eliminate/real_algebra.hpp"
#include "run/settings.hpp"
#include "util/effort.hpp"

namespace arbopt {

/// Laid out as in eliminate/table.hpp. It owns neither its scope nor its cells, which are followed
/// by kTablePadding bytes. A new one holds logarithms: just fill in the cells.
struct ScaledTable {
  std::span<const int> scope;
  double* cells = nullptr;
  double log_scale = 0;      ///< each cell is to be multiplied by the exponential of this
  bool holds_logs = true;    ///< natural ones
  double low = -HUGE_VAL;    ///< log2 of a bound on the positive cells, without the scale
  double high = HUGE_VAL;    ///< likewise
  bool is_measured = false;  ///< the bounds are tight

  double log_at(std::size_t cell) const {
    return log_scale + (holds_logs ? cells[cell] : std::log(cells[cell]));
  }
};

enum class Reduction { sum, max };

/// Each call leaves its tables unfinished if the run is stopped.
class SumProduct {
 public:
  /// It refers to `sizes` and `effort`.
  SumProduct(std::span<const int> sizes, const Settings& settings, Effort& effort);

  /// Multiplies the inputs, and eliminates the variables that the result's scope lacks. That and
  /// its cells are all that the result needs. Inputs keep their values but may change their form,
  /// so no other thread may read them, and none may be listed twice.
  void project(std::span<ScaledTable* const> inputs, ScaledTable& result,
               Reduction reduction = Reduction::sum);

  /// Adds `term`, times the exponential of `log_weight`, to a table on the same scope. With
  /// `is_first` that needs only its scope and its cells.
  void add(ScaledTable& term, double log_weight, ScaledTable& total, bool is_first);

  /// Makes the cells logarithms, and forgets their bounds, so that the caller may change them.
  void take_logs(ScaledTable& table);

  /// How many results had to be computed on logarithms.
  std::uint64_t wide_tables() const { return wide_tables_; }

 private:
  template <class Visit>
  void for_each_piece(const ScaledTable& table, Work cell_work, Visit visit);
  void measure(ScaledTable& table);
  void centre(ScaledTable& table);
  bool make_plain(std::span<ScaledTable* const> inputs, double terms);
  double term_bits(std::span<ScaledTable* const> inputs, std::span<const int> kept);

  std::span<const int> sizes_;
  Effort& effort_;
  Settings settings_;  // with one crew for all four
  Projector<RealAlgebra<Semiring::sum_product>> sums_;
  Projector<RealAlgebra<Semiring::max_product>> maxima_;
  Projector<RealAlgebra<Semiring::log_sum_product>> wide_sums_;
  Projector<RealAlgebra<Semiring::log_max_product>> wide_maxima_;
  std::vector<TableView<double>> views_;
  std::vector<int> eliminated_;
  std::uint64_t wide_tables_ = 0;
};

}  // namespace arbopt
