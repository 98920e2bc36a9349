#include "sums/scaled_table.hpp"

#include <algorithm>
#include <array>
#include <numbers>

namespace arbopt {
namespace {

/// Every partial product and sum stays within 2 to the power of plus or minus this.
constexpr double kMostExponent = 1000;
/// Cells between two looks at the monitor.
constexpr std::size_t kPieceCells = 1 << 14;

/// All that a Projector reads.
Settings projector_settings(const Settings& settings) {
  Settings own{.tuning = settings.tuning, .crew = crew_for(settings)};
  return own;
}

bool can_multiply_plainly(std::span<ScaledTable* const> inputs, double term_bits) {
  double low = 0;
  double high = term_bits;
  for (const ScaledTable* input : inputs) {
    if (input->holds_logs) return false;
    low += std::min(input->low, 0.0);
    high += std::max(input->high, 0.0);
  }
  return low >= -kMostExponent && high <= kMostExponent;
}

/// The least and the greatest of the cells above `nothing`, in independent lanes.
struct CellExtremes {
  static constexpr std::size_t kLanes = 4;
  std::array<double, kLanes> least = {HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
  std::array<double, kLanes> greatest = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL, -HUGE_VAL};

  void note(std::span<const double> cells, double nothing) {
    auto [low, high] = *this;  // copies, which the cells cannot alias
    const auto note_cell = [&](std::size_t lane, double cell) {
      const double instead[] = {HUGE_VAL, cell};  // zeros fall at random, and a branch would miss
      low[lane] = std::min(low[lane], instead[cell > nothing]);
      high[lane] = std::max(high[lane], cell);
    };
    for (; cells.size() >= kLanes; cells = cells.subspan(kLanes)) {
#pragma GCC unroll 4
      for (std::size_t lane = 0; lane < kLanes; ++lane) note_cell(lane, cells[lane]);
    }
    for (const double cell : cells) note_cell(0, cell);
    *this = {low, high};
  }
};

}  // namespace

SumProduct::SumProduct(std::span<const int> sizes, const Settings& settings, Effort& effort)
    : sizes_(sizes),
      effort_(effort),
      settings_(projector_settings(settings)),
      sums_(sizes, settings_, effort),
      maxima_(sizes, settings_, effort),
      wide_sums_(sizes, settings_, effort),
      wide_maxima_(sizes, settings_, effort) {}

template <class Visit>
void SumProduct::for_each_piece(const ScaledTable& table, Work cell_work, Visit visit) {
  const std::size_t count = cell_count(table.scope, sizes_);
  for (std::size_t first = 0; first < count; first += kPieceCells) {
    const std::span<double> piece(table.cells + first, std::min(kPieceCells, count - first));
    if (!effort_.spend(cell_work * std::ssize(piece))) return;
    visit(piece);
  }
}

void SumProduct::measure(ScaledTable& table) {
  if (std::exchange(table.is_measured, true)) return;
  CellExtremes extremes;
  const double nothing = table.holds_logs ? -HUGE_VAL : 0;
  for_each_piece(table, 1, [&](std::span<double> cells) { extremes.note(cells, nothing); });
  const auto bits = [&](double cell) {
    return table.holds_logs ? cell * std::numbers::log2e : std::log2(cell);
  };
  const double least = std::ranges::min(extremes.least);
  table.low = least == HUGE_VAL ? 0 : bits(least);
  table.high = least == HUGE_VAL ? 0 : bits(std::ranges::max(extremes.greatest));
}

// For a measured table whose range fits.
void SumProduct::centre(ScaledTable& table) {
  const double shift = std::round((table.low + table.high) / 2);
  const double log_shift = shift * std::numbers::ln2;
  if (std::exchange(table.holds_logs, false)) {
    for_each_piece(table, 8, [&](std::span<double> cells) {
      for (double& cell : cells) cell = cell == -HUGE_VAL ? 0 : std::exp(cell - log_shift);
    });
  } else if (shift != 0) {
    const double factor = std::ldexp(1.0, -static_cast<int>(shift));
    for_each_piece(table, 1, [&](std::span<double> cells) {
      for (double& cell : cells) cell *= factor;
    });
  }
  table.log_scale += log_shift;
  table.low -= shift;
  table.high -= shift;
}

void SumProduct::take_logs(ScaledTable& table) {
  if (!table.holds_logs) {
    for_each_piece(table, 8, [](std::span<double> cells) {
      for (double& cell : cells) cell = cell == 0 ? -HUGE_VAL : std::log(cell);
    });
  }
  table = {table.scope, table.cells, table.log_scale};
}

void SumProduct::add(ScaledTable& term, double log_weight, ScaledTable& total, bool is_first) {
  const auto for_each_cell = [&](Work work, auto update) {
    for_each_piece(total, work, [&](std::span<double> cells) {
      const double* added = term.cells + (cells.data() - total.cells);
      for (double& cell : cells) cell = update(cell, *added++);
    });
  };
  if (is_first) {
    total = {total.scope,     total.cells, term.log_scale + log_weight,
             term.holds_logs, term.low,    term.high};
    return for_each_cell(1, [](double /*cell*/, double added) { return added; });
  }
  const double log_ratio = term.log_scale + log_weight - total.log_scale;
  const double shift = log_ratio * std::numbers::log2e;
  for (int attempt = 0; attempt < 2 && !term.holds_logs && !total.holds_logs; ++attempt) {
    const double low = std::min(total.low, term.low + shift);
    const double high = std::max(total.high, term.high + shift) + 1;
    if (std::max({-low, high, std::abs(shift)}) <= kMostExponent) {
      total = {total.scope, total.cells, total.log_scale, false, low, high};
      return for_each_cell(1, [ratio = std::exp(log_ratio)](double cell, double added) {
        return cell + ratio * added;
      });
    }
    measure(term);
    measure(total);
  }
  take_logs(term);
  take_logs(total);
  ++wide_tables_;
  for_each_cell(20, [&](double cell, double added) { return log_of_sum(cell, added + log_ratio); });
}

/// log2 of the number of terms in each cell of the result.
double SumProduct::term_bits(std::span<ScaledTable* const> inputs, std::span<const int> kept) {
  eliminated_.clear();
  for (const ScaledTable* input : inputs) {
    std::ranges::set_difference(input->scope, kept, std::back_inserter(eliminated_));
  }
  std::ranges::sort(eliminated_);
  eliminated_.erase(std::unique(eliminated_.begin(), eliminated_.end()), eliminated_.end());
  return std::log2(static_cast<double>(cell_count(eliminated_, sizes_)));
}

void SumProduct::project(std::span<ScaledTable* const> inputs, ScaledTable& result,
                         Reduction reduction) {
  const bool adds = reduction == Reduction::sum;
  const double terms = adds ? term_bits(inputs, result.scope) : 0;
  // Small tables are often new, and seeing to them may spare the large ones a pass.
  const auto is_new = [](const ScaledTable* input) { return input->holds_logs; };
  bool is_plain = can_multiply_plainly(inputs, terms);
  for (const bool takes_all : {false, true}) {
    if (is_plain) break;
    double range = 0;
    for (ScaledTable* input : inputs) {
      if (takes_all || is_new(input)) measure(*input);
      range += input->high - input->low + 1;  // centring is to the nearest whole exponent
    }
    if (!(range / 2 + terms < kMostExponent)) continue;
    for (ScaledTable* input : inputs) {
      if (takes_all || is_new(input)) centre(*input);
    }
    is_plain = can_multiply_plainly(inputs, terms);
  }

  result = {result.scope, result.cells};
  if (is_plain) result = {result.scope, result.cells, 0, false, 0, terms};
  views_.clear();
  for (ScaledTable* input : inputs) {
    if (!is_plain) take_logs(*input);
    views_.push_back({input->scope, input->cells});
    result.log_scale += input->log_scale;
    result.low += input->low;
    result.high += input->high;
  }
  if (effort_.stopped()) return;
  const Projection<double> projection{views_, result.scope, result.cells};
  if (is_plain) return adds ? sums_.project(projection) : maxima_.project(projection);
  ++wide_tables_;
  adds ? wide_sums_.project(projection) : wide_maxima_.project(projection);
}

}  // namespace arbopt
