#include "sums/power_sum.hpp"

#include <algorithm>
#include <cmath>

namespace arbopt {
namespace {

constexpr std::size_t kPowerBlockCells = 256;
/// A term that is e^40 times smaller than another is lost in rounding anyway.
constexpr double kNegligibleLog = -40;

}  // namespace

double power_sum_work(double cells, double inputs) {
  return 150 * (1 + inputs) + cells * (8 + 0.7 * inputs);
}

void PowerSummer::lay_out_blocks(std::span<const LogView> inputs, std::span<const int> kept) {
  variables_.assign(kept.begin(), kept.end());
  for (const LogView& input : inputs) {
    for (const int variable : input.scope) {
      const auto place = std::ranges::lower_bound(variables_, variable);
      if (place == variables_.end() || *place != variable) variables_.insert(place, variable);
    }
  }
  std::size_t inner = 0;
  std::size_t cells = 1;
  while (inner < variables_.size() &&
         (inner == 0 || cells * sizes_[variables_[inner]] <= kPowerBlockCells)) {
    cells *= sizes_[variables_[inner++]];
  }
  products_.resize(cells);

  const int count = static_cast<int>(inputs.size());
  if (offsets_.size() <= count) offsets_.resize(count + 1);
  for (int t = 0; t <= count; ++t) {
    list_parts(std::span(variables_).first(inner), t < count ? inputs[t].scope : kept, sizes_,
               offsets_[t]);
  }
  ratios_.resize(offsets_[count].back() + 1);

  blocks_.reset(count);
  const auto add_axes = [&](bool are_kept) {
    for (const int variable : std::span(variables_).subspan(inner)) {
      if (std::ranges::binary_search(kept, variable) != are_kept) continue;
      blocks_.add_axis(sizes_[variable],
                       [&](int t) { return stride_of(variable, inputs[t].scope, sizes_); });
    }
  };
  add_axes(false);
  blocks_per_row_ = blocks_.count();
  add_axes(true);
}

void PowerSummer::add_block(std::span<const LogView> inputs, double weight, double* peaks) {
  const std::size_t cells = products_.size();
  double* const products = products_.data();
  std::fill_n(products, cells, 0.0);
  for (int t = 0; t < inputs.size(); ++t) {
    const double* const table = inputs[t].cells + blocks_.offset(t);
    const std::size_t* const offsets = offsets_[t].data();
    for (std::size_t i = 0; i < cells; ++i) products[i] += table[offsets[i]];
  }
  const std::size_t* const targets = offsets_[inputs.size()].data();
  if (weight == 0) {
    for (std::size_t i = 0; i < cells; ++i)
      peaks[targets[i]] = std::max(peaks[targets[i]], products[i]);
    return;
  }
  const double power = 1 / weight;
  for (std::size_t i = 0; i < cells; ++i) {
    double& peak = peaks[targets[i]];
    double& ratio = ratios_[targets[i]];
    const double distance = -std::abs(products[i] - peak) * power;  // NaN between two zeros
    const double lesser = distance > kNegligibleLog ? std::exp(distance) : 0;
    ratio = products[i] > peak ? ratio * lesser + 1 : ratio + lesser;
    peak = std::max(peak, products[i]);
  }
}

void PowerSummer::project(std::span<const LogView> inputs, std::span<const int> kept, double weight,
                          std::vector<double>& result) {
  lay_out_blocks(inputs, kept);
  const auto count = static_cast<double>(inputs.size());
  const double fixed_work = power_sum_work(0, count);
  const auto block_work =
      static_cast<Work>(power_sum_work(static_cast<double>(products_.size()), count) - fixed_work);
  effort_.spend_or_throw(static_cast<Work>(fixed_work));

  // It grows row by row, so that touching a large table's pages does not hold up a stop.
  const std::size_t cells = cell_count(kept, sizes_);
  result.clear();
  result.reserve(cells);
  while (result.size() < cells) {
    result.resize(result.size() + ratios_.size(), -HUGE_VAL);
    double* const row = result.data() + result.size() - ratios_.size();
    std::ranges::fill(ratios_, 0.0);
    for (std::size_t block = 0; block < blocks_per_row_; ++block, blocks_.advance()) {
      effort_.spend_or_throw(block_work);
      add_block(inputs, weight, row);
    }
    for (std::size_t i = 0; i < ratios_.size(); ++i) {
      if (ratios_[i] > 1) row[i] += weight * std::log(ratios_[i]);
    }
  }
}

}  // namespace arbopt
