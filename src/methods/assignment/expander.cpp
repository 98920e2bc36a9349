#include "methods/assignment/expander.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "methods/assignment/knob.hpp"

namespace arbopt {
namespace {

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
      relaxation_(board, effort) {}

// Soft minima lose about the temperature for each pair of rows, which must be a part of the gap.
double Expander::temperature_for(const Remainder& remainder) const {
  const double rows = remainder.height();
  return KNOB(HEAT, 1) * static_cast<double>(limit_ + 1 - remainder.bound) / (rows * rows);
}

bool Expander::ascend(Remainder& remainder) {
  relaxation_.load(remainder);
  const bool is_root = remainder.height() == board_.rows();
  double temperature = temperature_for(remainder);
  Score last = is_root ? -kBarred : remainder.bound;
  for (int round = 0;; ++round) {
    if (!relaxation_.tighten(KNOB(SW, 3), temperature, limit_)) return false;
    const Score bound = relaxation_.bound();
    if (is_root) monitor_.report_bound(board_.cost_of(remainder.bound));
    if (round >= (is_root ? KNOB(RR, 10) : KNOB(MINR, 1)) && (bound - last) * KNOB(GO, 5) <= limit_ - bound) return true;
    last = bound;
    temperature = std::max(temperature * KNOB(COOL, 0.5), temperature_for(remainder));
  }
}

double Expander::size_below(Score bound, const Remainder& parent) const {
  const double gap = static_cast<double>(limit_ + 1 - bound) / (limit_ + 1 - parent.bound);
  return std::pow(gap, KNOB(POW, 2));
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
  std::vector<Line> lines(is_square ? 2 * height : height);
  for (Line& line : lines) line.placements.reserve(remainder.width());
  for (int row = 0; row < height; ++row) {
    for (int column = 0; column < remainder.width(); ++column) {
      if (!remainder.is_live(row, column)) continue;
      const Placement placement{{row, column}, relaxation_.bound_with(row, column)};
      const double size = size_below(placement.bound, remainder);
      const auto add_to = [&](Line& line, bool leads) {
        if (leads) line.placements.push_back(placement);
        line.size += leads ? size : 0;
        line.symmetric += leads ? 0 : 1;
      };
      add_to(lines[row], column_leads[column]);
      if (is_square) add_to(lines[height + column], row_leads[row]);
    }
  }
  effort_.spend_or_throw(500 + 20 * height * remainder.width());
  return lines;
}

void Expander::try_out(const Remainder& remainder, Line& line, double size_to_beat) {
  line.size = 0;
  for (Placement& placement : line.placements) {
    if (line.size >= size_to_beat) return;
    Remainder child(board_, remainder, placement.cell);
    child.bound = std::max(child.bound, placement.bound);
    relaxation_.load(child);
    const bool is_open = relaxation_.tighten(KNOB(TSW, 2), temperature_for(child), limit_);
    placement.bound = is_open ? child.bound : limit_ + 1;
    line.size += size_below(placement.bound, remainder);
  }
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
  std::ranges::stable_sort(lines, {}, &Line::size);
  Line* best = &lines.front();
  if (best->size > KNOB(SB, 100)) {
    try_out(remainder, *best, 1e100);
    for (int at = 1; at < std::min<int>(lines.size(), KNOB(SBN, 4)); ++at) {
      try_out(remainder, lines[at], best->size);
      if (lines[at].size < best->size) best = &lines[at];
    }
  }
  if (best->symmetric > 0) monitor_.count(Counter::symmetric_values, best->symmetric);
  std::vector<Placement> placements = std::move(best->placements);
  for (Placement& placement : placements) placement.bound = std::max(placement.bound, remainder.bound);
  std::ranges::stable_sort(placements, std::greater(), &Placement::bound);
  return placements;
}

}  // namespace arbopt
