#include "methods/assignment/expander.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

namespace arbopt {
namespace {

/// The root's duals start from nothing, and serve every node.
constexpr int kRootRounds = 6;

/// For each of the lines, whether it is the first of its orbit. Clears `may_have_like` if all are,
/// since fixing more lines only leaves fewer symmetries.
std::vector<bool> orbit_leaders(const LineSymmetry& symmetry, const std::vector<int>& lines,
                                const std::vector<bool>& is_fixed, bool& may_have_like,
                                Effort& effort) {
  std::vector<bool> leads(lines.size(), true);
  if (!may_have_like) return leads;
  const std::vector<int> leaders = symmetry.leaders(is_fixed, effort);
  for (std::size_t at = 0; at < lines.size(); ++at) leads[at] = leaders[lines[at]] == lines[at];
  may_have_like = std::find(leads.begin(), leads.end(), false) != leads.end();
  return leads;
}

}  // namespace

Expander::Expander(const Board& board, const Symmetries& symmetries, const Tuning& tuning,
                   Monitor& monitor, Effort& effort)
    : board_(board),
      symmetries_(symmetries),
      tuning_(tuning),
      monitor_(monitor),
      effort_(effort),
      relaxation_(board, effort, tuning.isa) {}

bool Expander::ascend(Remainder& remainder) {
  relaxation_.load(remainder);
  const bool is_root = remainder.height() == board_.rows();
  const double rows = remainder.height();
  Score last = 0;
  for (int round = 1;; ++round) {
    // Soft minima lose about the temperature for each pair of rows, which must be part of the gap.
    const auto gap = static_cast<double>(limit_ + 1 - remainder.bound);
    const double temperature = tuning_.assignment_temperature * gap / (rows * rows);
    if (!relaxation_.tighten(tuning_.assignment_sweeps, temperature, limit_)) return false;
    if (is_root) monitor_.report_bound(board_.cost_of(remainder.bound));
    const Score bound = relaxation_.bound();
    const bool is_slow = (bound - last) * tuning_.assignment_patience <= limit_ - bound;
    if (is_slow && round >= (is_root ? kRootRounds : 2)) return true;
    last = bound;
  }
}

// The exponent is what the child's bound is expected to gain: what it has already as a part of the
// gap, and its strain against the mean.
std::vector<double> Expander::guess_tree_sizes(const Remainder& remainder) {
  const std::vector<float>& strains = relaxation_.strains(limit_);
  std::vector<Cell> live;
  double strain = 1;
  for (int row = 0; row < remainder.height(); ++row) {
    for (int column = 0; column < remainder.width(); ++column) {
      if (!remainder.is_live(row, column)) continue;
      live.push_back({row, column});
      strain += strains[row * remainder.stride() + column];
    }
  }
  const double mean_strain = strain / static_cast<double>(live.size());
  const auto gap = static_cast<double>(limit_ + 1 - relaxation_.bound());
  std::vector<double> sizes(remainder.unary.size());
  for (const auto [row, column] : live) {
    const int cell = row * remainder.stride() + column;
    const auto gain =
        static_cast<double>(relaxation_.bound_with(row, column) - relaxation_.bound());
    sizes[cell] = std::exp(-gain / gap - strains[cell] / mean_strain);
  }
  return sizes;
}

std::vector<Expander::Line> Expander::lines_of(Remainder& remainder) {
  std::vector<bool> is_placed(board_.rows());
  std::vector<bool> is_used(board_.columns());
  for (int row = 0; row < board_.rows(); ++row) {
    is_placed[row] = remainder.placed[row] >= 0;
    if (is_placed[row]) is_used[remainder.placed[row]] = true;
  }
  const bool is_square = remainder.is_square();
  const std::vector<bool> column_leads = orbit_leaders(
      symmetries_.columns, remainder.columns, is_used, remainder.may_have_like_columns, effort_);
  const std::vector<bool> row_leads =
      is_square ? orbit_leaders(symmetries_.rows, remainder.rows, is_placed,
                                remainder.may_have_like_rows, effort_)
                : std::vector<bool>();

  const int height = remainder.height();
  const std::vector<double> sizes = guess_tree_sizes(remainder);
  std::vector<Line> lines(is_square ? 2 * height : height);
  for (Line& line : lines) line.placements.reserve(remainder.width());
  for (int row = 0; row < height; ++row) {
    for (int column = 0; column < remainder.width(); ++column) {
      if (!remainder.is_live(row, column)) continue;
      const Placement placement{{row, column}, relaxation_.bound_with(row, column)};
      const auto add_to = [&](Line& line, bool leads) {
        if (leads) line.placements.push_back(placement);
        line.size += leads ? sizes[row * remainder.stride() + column] : 0;
        line.symmetric += leads ? 0 : 1;
      };
      add_to(lines[row], column_leads[column]);
      if (is_square) add_to(lines[height + column], row_leads[row]);
    }
  }
  effort_.spend_or_throw(500 + 20 * height * remainder.width());
  return lines;
}

std::vector<Placement> Expander::expand(Remainder& remainder) {
  limit_ = board_.limit(monitor_.upper_bound());
  if (remainder.bound > limit_ || remainder.paid > limit_) return {};
  if (remainder.height() == 0) {
    board_.offer(remainder.placed, monitor_);
    return {};
  }
  const bool is_open = ascend(remainder);
  relaxation_.count(monitor_);
  if (!is_open) return {};

  std::vector<Line> lines = lines_of(remainder);
  const auto best = std::ranges::min_element(lines, {}, &Line::size);
  if (best->symmetric > 0) monitor_.count(Counter::symmetric_values, best->symmetric);
  std::vector<Placement> placements = std::move(best->placements);
  std::ranges::stable_sort(placements, std::greater(), &Placement::bound);
  for (Placement& placement : placements)
    placement.bound = std::max(placement.bound, remainder.bound);
  return placements;
}

}  // namespace arbopt
