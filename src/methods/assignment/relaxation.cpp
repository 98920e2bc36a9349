#include "methods/assignment/relaxation.hpp"

#include <algorithm>
#include <utility>

#include "util/assertion.hpp"

namespace arbopt {
namespace {

/// Of a barred cell: more than any sum of 32-bit terms over the board.
constexpr std::int64_t kNeverAssigned = std::int64_t{1} << 50;
/// From one sweep to the next: warm ones move the duals far, and cool ones lose little of the
/// bound.
constexpr double kCooling = 0.7;
/// Successive over-relaxation, once the duals have had a sweep to suit the new temperature.
constexpr float kOverStep = 1.6F;

}  // namespace

Relaxation::Relaxation(const Board& board, Effort& effort, Isa isa)
    : board_(board),
      effort_(effort),
      kernels_(pair_kernels_for(isa)),
      pairs_(std::size_t{1} * board.cells() * board.rows() * board.columns()),
      from_column_t_(std::size_t{1} * board.cells() * board.columns()),
      scratch_((board.rows() + 2 * board.columns() + 1) * board.stride()),
      live_(board.cells()),
      live_count_(board.rows()),
      cell_bounds_(board.cells()),
      chances_(board.cells()),
      strains_(board.cells()) {}

double Relaxation::bytes(int rows, int columns) {
  const double cells = static_cast<double>(rows) * stride_for(columns);
  return sizeof(std::int32_t) * cells * ((rows + 3.0) * columns + rows + 8);
}

bool Relaxation::list_live_cells() {
  Work cells = 0;
  for (int row = 0; row < tables_.rows; ++row) {
    int count = 0;
    for (int column = 0; column < tables_.columns; ++column) {
      live_[row * tables_.stride + count] = column;
      count += tables_.unary[row * tables_.stride + column] < kBarred ? 1 : 0;
    }
    if (count == 0) return false;
    live_count_[row] = count;
    cells += count;
  }
  row_work_ = 50 + (cells + 6 * tables_.rows) * tables_.stride / 3 *
                       cache_penalty(tables_.rows * tables_.stride);
  return true;
}

void Relaxation::load(Remainder& remainder) {
  ARBOPT_ASSERT(remainder.height() > 0);
  remainder_ = &remainder;
  const int rows = remainder.height();
  const int columns = remainder.width();
  const int stride = remainder.stride();
  tables_ = {.rows = rows,
             .columns = columns,
             .exclusive = remainder.exclusive,
             .stride = stride,
             .is_square = remainder.is_square(),
             .unary = remainder.unary.data(),
             .pairs = pairs_.data(),
             .live = live_.data(),
             .live_count = live_count_.data(),
             .from_row = remainder.from_row.data(),
             .from_column = remainder.from_column.data(),
             .from_column_t = from_column_t_.data(),
             .scratch = scratch_.data()};
  std::vector<ColumnRun> runs;
  for (int column = 0; column < columns; ++column) {
    const int lane = column % kCellLanes;
    const int from = remainder.columns[column] - lane;
    if (lane == 0 || from != runs.back().from) runs.push_back({column - lane, from, {}});
    runs.back().mask[lane] = -1;
  }
  std::vector<int> starts;
  for (const int row : remainder.rows) starts.push_back(board_.cell(row, 0));

  const std::ptrdiff_t plane = std::ptrdiff_t{columns} * stride;
  std::fill_n(from_column_t_.begin(), rows * plane, 0);
  for (int k = 0; k < rows; ++k) {
    for (int l = 0; l < columns; ++l) {
      if (!remainder.is_live(k, l)) continue;
      const std::ptrdiff_t line = k * plane + l * stride;
      for (int j = 0; j < remainder.exclusive; ++j)
        from_column_t_[line + j] = remainder.from_column[k * plane + j * stride + l];
      kernels_.pack(board_.pairs(starts[k] + remainder.columns[l]), starts.data(), rows,
                    runs.data(), static_cast<int>(runs.size()), &pairs_[line], rows * plane);
      effort_.spend_or_throw((columns + 2 * rows * std::ssize(runs)) *
                             cache_penalty(board_.cells()));
    }
  }
}

// The columns that rows may share become one private column for each row, at the cost of its
// cheapest cell there.
void Relaxation::assign_cells() {
  const int rows = tables_.rows;
  const int exclusive = tables_.exclusive;
  const int width = tables_.columns > exclusive ? exclusive + rows : std::max(exclusive, rows);
  const auto place_of = [&](int row, int column) {
    return column < exclusive ? column : exclusive + row;
  };
  const auto for_live_cells = [&](const auto& visit) {
    for (int row = 0; row < rows; ++row) {
      for (int n = 0; n < live_count_[row]; ++n) {
        const int column = live_[row * tables_.stride + n];
        visit(row, place_of(row, column), cell_bounds_[row * tables_.stride + column]);
      }
    }
  };
  costs_.assign(std::size_t{1} * rows * width, kNeverAssigned);
  for_live_cells([&](int row, int place, Score doubled) {
    costs_[row * width + place] = std::min(costs_[row * width + place], doubled);
  });
  const Score total = 2 * remainder_->paid + assignment_.solve(costs_, rows, width);
  const auto halved = [](Score doubled) { return (doubled + 1) >> 1; };
  bound_ = halved(total);
  for_live_cells([&](int row, int place, Score& doubled) {
    doubled = halved(total + assignment_.reduced(doubled, row, place));
  });
  ++assignments_;
  effort_.spend_or_throw(100 + Work{rows} * width * (6 + rows / 2));
}

bool Relaxation::tighten(int sweeps, double temperature, Score limit) {
  if (!list_live_cells()) return false;
  const int rows = tables_.rows;
  for (int sweep = 0; sweep < sweeps && rows > 1; ++sweep, ++sweeps_, temperature *= kCooling) {
    const auto heat = static_cast<std::int32_t>(std::clamp<double>(temperature, 1, kHottest));
    for (int row = 0; row < rows; ++row) {
      kernels_.balance(tables_, row, heat, sweep == 0 ? 1 : kOverStep);
      effort_.spend_or_throw(row_work_);
    }
  }
  for (int row = 0; row < rows; ++row) {
    kernels_.bound(tables_, row, &cell_bounds_[row * tables_.stride]);
    effort_.spend_or_throw(row_work_ / 2);
  }
  assign_cells();
  remainder_->bound = std::max(remainder_->bound, bound_);
  if (remainder_->bound > limit) return false;
  for (int row = 0; row < rows; ++row) {
    for (int n = 0; n < live_count_[row]; ++n) {
      const int cell = row * tables_.stride + live_[row * tables_.stride + n];
      if (cell_bounds_[cell] > limit) remainder_->unary[cell] = kBarred;
    }
  }
  return true;
}

const std::vector<float>& Relaxation::strains(Score limit) {
  const auto dearest = static_cast<std::int32_t>(std::min<Score>(limit + 1 - bound_, kBarred));
  for (int row = 0; row < tables_.rows; ++row) {
    float* chances = &chances_[row * tables_.stride];
    float sum = 0;
    for (int column = 0; column < tables_.columns; ++column) {
      const auto room = static_cast<float>(limit + 1 - bound_with(row, column));
      chances[column] = remainder_->is_live(row, column) ? room * room : 0;
      sum += chances[column];
    }
    for (int column = 0; column < tables_.columns; ++column) chances[column] /= sum;
  }
  for (int row = 0; row < tables_.rows; ++row) {
    kernels_.strain(tables_, row, chances_.data(), dearest, &strains_[row * tables_.stride]);
    effort_.spend_or_throw(row_work_ / 2);
  }
  return strains_;
}

void Relaxation::count(Monitor& monitor) {
  monitor.count(Counter::dual_steps, std::exchange(sweeps_, 0));
  monitor.count(Counter::assignment_problems, std::exchange(assignments_, 0));
}

}  // namespace arbopt
