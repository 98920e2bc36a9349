#include "sums/scaled_table.hpp"

#include <algorithm>
#include <iterator>
#include <numbers>
#include <utility>

namespace arbopt {
namespace {

/// Every partial product and sum stays within 2 to the power of plus or minus this.
constexpr double kMostExponent = 1000;
/// Logarithms beyond this are rounded too coarsely on the way to bits and back.
constexpr double kHugeLog = 1e9;
/// Cells between two looks at the monitor.
constexpr std::size_t kPieceCells = 1 << 14;

/// All that a Projector reads.
Settings projector_settings(const Settings& settings) {
  return {.tuning = settings.tuning, .crew = crew_for(settings)};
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

/// Loops over so many cells at a time become vector code.
constexpr std::size_t kCellsAtOnce = 8;

/// The least and the greatest of the cells above `nothing`.
struct CellExtremes {
  double least = HUGE_VAL;
  double greatest = -HUGE_VAL;

  // Compilers do not turn minima of doubles into vector code by themselves.
  void note(std::span<const double> cells, double nothing) {
    using Two [[gnu::vector_size(16)]] = double;
    const Two huge = {HUGE_VAL, HUGE_VAL};
    Two low[kCellsAtOnce / 2] = {huge, huge, huge, huge};
    Two high[kCellsAtOnce / 2] = {-huge, -huge, -huge, -huge};
    for (; cells.size() >= kCellsAtOnce; cells = cells.subspan(kCellsAtOnce)) {
#pragma GCC unroll 4
      for (std::size_t i = 0; i < kCellsAtOnce / 2; ++i) {
        const Two two = {cells[2 * i], cells[2 * i + 1]};
        const Two allowed = two == nothing ? huge : two;
        low[i] = allowed < low[i] ? allowed : low[i];
        high[i] = two > high[i] ? two : high[i];
      }
    }
    for (std::size_t i = 0; i < kCellsAtOnce / 2; ++i) {
      least = std::min({least, low[i][0], low[i][1]});
      greatest = std::max({greatest, high[i][0], high[i][1]});
    }
    for (const double cell : cells) {
      if (cell != nothing) least = std::min(least, cell);
      greatest = std::max(greatest, cell);
    }
  }
};

void multiply_cells(std::span<double> cells, double factor) {
  for (; cells.size() >= kCellsAtOnce; cells = cells.subspan(kCellsAtOnce)) {
    for (std::size_t lane = 0; lane < kCellsAtOnce; ++lane) cells[lane] *= factor;
  }
  for (double& cell : cells) cell *= factor;
}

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
  auto [least, greatest] = extremes;
  const bool is_huge = table.holds_logs && least != HUGE_VAL && std::abs(greatest) > kHugeLog;
  if (is_huge && greatest - least < std::abs(greatest) / 2) {  // so the differences are exact
    for_each_piece(table, 1, [&](std::span<double> cells) {
      for (double& cell : cells) cell -= extremes.greatest;
    });
    least -= greatest;
    table.log_scale += std::exchange(greatest, 0);
  }
  table.low = least == HUGE_VAL ? 0 : bits(least);
  table.high = least == HUGE_VAL ? 0 : bits(greatest);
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
    for_each_piece(table, 1, [&](std::span<double> cells) { multiply_cells(cells, factor); });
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
  // Either scale may be huge and negative, and would then swallow the other table's cells.
  const double own_scale = std::exchange(total.log_scale, 0);
  const double added_scale = term.log_scale + log_weight;
  for_each_cell(20, [&](double cell, double added) {
    return log_of_sum(cell + own_scale, added + added_scale);
  });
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

// The cheapest remedy first: new tables are mostly small, and measuring only reads.
bool SumProduct::make_plain(std::span<ScaledTable* const> inputs, double terms) {
  if (can_multiply_plainly(inputs, terms)) return true;
  for (const bool takes_all : {false, true}) {
    double range = 0;
    for (ScaledTable* input : inputs) {
      if (takes_all || input->holds_logs) measure(*input);
      range += input->high - input->low + 1;  // centring is to the nearest whole exponent
    }
    if (range / 2 + terms >= kMostExponent) continue;
    for (ScaledTable* input : inputs) {
      if (input->holds_logs) centre(*input);
    }
    for (ScaledTable* input : inputs) {
      if (can_multiply_plainly(inputs, terms)) return true;
      if (takes_all) centre(*input);
    }
    if (can_multiply_plainly(inputs, terms)) return true;
  }
  return false;
}

void SumProduct::project(std::span<ScaledTable* const> inputs, ScaledTable& result,
                         Reduction reduction) {
  const bool adds = reduction == Reduction::sum;
  const double terms = adds ? term_bits(inputs, result.scope) : 0;
  const bool is_plain = make_plain(inputs, terms);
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
