#include "sums/dense_factor.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "eliminate/table.hpp"

namespace arbopt {
namespace {

/// Logarithms that differ by no more than this, times their size if that is over 1, differ only by
/// the rounding of a few operations.
constexpr double kRoundingOfLogs = 2e-15;
/// No two doubles have a greater ratio. A part such as 1e30, from an entry of -1e30 that stands for
/// zero, would swallow the variable's other factors before it cancels.
constexpr double kLargestLogRatio = 1500;

/// The cells of a table that differ in one variable only.
class Fibres {
 public:
  Fibres(const Factor& factor, int position, std::span<const int> sizes)
      : entries_(factor.table->entries),
        size_(sizes[factor.scope[position]]),
        stride_(cell_count(std::span(factor.scope).subspan(position + 1), sizes)) {}

  int size() const { return size_; }

  /// Calls `visit` with a function from values to entries, until it returns false.
  template <class Visit>
  bool all(Visit visit) const {
    for (std::size_t block = 0; block < entries_.size(); block += size_ * stride_) {
      for (std::size_t first = block; first < block + stride_; ++first) {
        if (!visit([&](int value) { return entries_[first + value * stride_]; })) return false;
      }
    }
    return true;
  }

 private:
  const std::vector<double>& entries_;
  int size_;
  std::size_t stride_;
};

/// One entry for each fibre.
template <class Entry>
Factor without_position(const Factor& factor, int position, const Fibres& fibres, Entry entry_of) {
  FactorTable table;
  table.entries.reserve(factor.table->entries.size() / fibres.size());
  fibres.all([&](auto at) { return table.entries.push_back(entry_of(at)), true; });
  std::vector<int> scope = factor.scope;
  scope.erase(scope.begin() + position);
  return {std::move(scope), std::make_shared<FactorTable>(std::move(table))};
}

}  // namespace

std::optional<std::vector<double>> separable_part(const Factor& factor, int position,
                                                  std::span<const int> sizes) {
  const Fibres fibres(factor, position, sizes);
  std::vector<double> part;
  const bool separates = fibres.all([&](auto at) {
    const bool is_first = part.empty();
    for (int value = 0; value < fibres.size(); ++value) {
      if ((at(value) == -HUGE_VAL) != (at(0) == -HUGE_VAL)) return false;
      if (at(0) == -HUGE_VAL) continue;
      if (is_first) part.push_back(at(value) - at(0));
      if (std::abs(part[value]) > kLargestLogRatio) return false;
      const double error = std::abs(at(0) + part[value] - at(value));
      if (error > kRoundingOfLogs * std::max(1.0, std::abs(at(value)))) return false;
    }
    return true;
  });
  return separates ? std::optional(std::move(part)) : std::nullopt;
}

Factor at_first_value(const Factor& factor, int position, std::span<const int> sizes) {
  return without_position(factor, position, Fibres(factor, position, sizes),
                          [](auto at) { return at(0); });
}

Factor summed_over(const Factor& factor, int position, std::span<const double> weights,
                   std::span<const int> sizes) {
  const Fibres fibres(factor, position, sizes);
  return without_position(factor, position, fibres, [&](auto at) {
    const auto term = [&](int value) { return at(value) + (weights.empty() ? 0 : weights[value]); };
    double largest = -HUGE_VAL;
    for (int value = 0; value < fibres.size(); ++value) largest = std::max(largest, term(value));
    double sum = 0;
    for (int value = 0; value < fibres.size(); ++value) {
      if (term(value) != -HUGE_VAL) sum += std::exp(term(value) - largest);
    }
    return sum == 0 ? -HUGE_VAL : largest + std::log(sum);
  });
}

Factor with_image(const Factor& factor, int position, int source, std::span<const int> images,
                  std::span<const int> sizes) {
  std::vector<int> scope = factor.scope;
  scope.erase(scope.begin() + position);
  if (std::ranges::count(scope, source) == 0) scope.push_back(source);
  const std::vector<int> fastest_first(factor.scope.rbegin(), factor.scope.rend());
  const std::size_t stride = stride_of(factor.scope[position], fastest_first, sizes);
  Odometer cell;  // the offset without the variable, and the value of the source
  cell.reset(2);
  for (auto v = scope.rbegin(); v != scope.rend(); ++v) {
    cell.add_axis(sizes[*v], [&](int which) -> std::size_t {
      return which == 0 ? stride_of(*v, fastest_first, sizes) : *v == source;
    });
  }
  FactorTable table{std::vector<double>(cell.count())};
  for (double& entry : table.entries) {
    entry = factor.table->entries[cell.offset(0) + stride * images[cell.offset(1)]];
    cell.advance();
  }
  return {std::move(scope), std::make_shared<FactorTable>(std::move(table))};
}

}  // namespace arbopt
