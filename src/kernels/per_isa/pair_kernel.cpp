#include "kernels/pair_kernel.hpp"

#include <cstddef>
#include <xsimd/xsimd.hpp>

namespace arbopt::ARBOPT_ISA {
namespace {

using Ints = xsimd::batch<std::int32_t>;
using Floats = xsimd::batch<float>;
constexpr int kLanes = Ints::size;

// The bits of a float are nearly its logarithm (Schraudolph). That is close enough to steer by.
constexpr std::int32_t kBitsOfOne = 127 << 23;
constexpr std::int32_t kBitsOfDoubling = 1 << 23;
constexpr std::int32_t kMostHalvings = 60;

Ints load(const std::int32_t* from) { return Ints::load_unaligned(from); }
Floats load_floats(const std::int32_t* from) { return xsimd::bitwise_cast<Floats>(load(from)); }
void store(std::int32_t* to, Ints value) { value.store_unaligned(to); }
void store(std::int32_t* to, Floats value) { store(to, xsimd::bitwise_cast<Ints>(value)); }

Ints moved(Ints dual, Floats by, std::int32_t most) {
  const Floats far(static_cast<float>(kLargestDual));
  const Ints sum = dual + xsimd::to_int(xsimd::min(xsimd::max(by, -far), far));
  return xsimd::min(xsimd::max(sum, Ints(-kLargestDual)), Ints(most));
}

/// All ones in the lanes, from `first` on, other than that of `column`.
Ints other_than(int column, int first) {
  static constexpr std::int32_t kIndices[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  return xsimd::select(load(kIndices) == Ints(column - first), Ints(0), Ints(-1));
}

/// Writes the reduced costs between the cells of row i from `first` on and the live ones of row k,
/// though without what the former have taken from row k. Returns the least.
inline Ints reduce(const PairTables& t, int i, int k, int first, std::int32_t* reduced) {
  const std::ptrdiff_t stride = t.stride;
  const std::ptrdiff_t plane = t.columns * stride;
  const std::int32_t* pairs = t.pairs + (i * t.rows + k) * plane + first;
  const std::int32_t* own = t.from_column + i * plane + first;
  const std::int32_t* theirs = t.from_column_t + k * plane + first;
  const std::int32_t* from_row = t.from_row + (k * t.rows + i) * stride;
  const int* live = t.live + k * stride;
  Ints least(4 * kBarred);
  for (int n = 0, count = t.live_count[k]; n < count; ++n) {
    const std::ptrdiff_t at = live[n] * stride;
    const Ints cost = load(pairs + at) - load(own + at) - load(theirs + at) - from_row[live[n]];
    store(reduced + n * kLanes, cost);
    least = xsimd::min(least, cost);
  }
  return least;
}

/// One round of Sinkhorn's scaling for the cells from `first` on. It moves their column duals, and
/// leaves the soft minimum of each row in `minima`. Returns what the cells would then cost.
Floats gather_costs(const PairTables& tables, int i, int first, std::int32_t temperature,
                    float step, std::int32_t* minima) {
  const PairTables t = tables;  // no store can change a copy
  std::int32_t* weights = t.scratch;
  std::int32_t* masses = weights + t.columns * kLanes;
  const Ints slope(kBitsOfDoubling / temperature);
  const Ints farthest(kMostHalvings * temperature);
  const Floats cost_of_bit(1.0F / static_cast<float>(kBitsOfDoubling / temperature));
  const auto cost_of = [&](Floats weight) {
    return xsimd::to_float(kBitsOfOne - xsimd::bitwise_cast<Ints>(weight)) * cost_of_bit;
  };

  Floats total = xsimd::to_float(load(t.unary + i * t.stride + first)) -
                 Floats::load_unaligned(t.prices + first);
  for (int l = 0; l < t.columns; ++l) store(masses + l * kLanes, Floats(0x1p-60F));
  for (int k = 0; k < t.rows; ++k) {
    if (k == i) continue;
    const Ints least = reduce(t, i, k, first, weights);
    const int count = t.live_count[k];
    Floats sum(0.0F);
    for (int n = 0; n < count; ++n) {
      const Ints excess = xsimd::min(load(weights + n * kLanes) - least, farthest);
      const auto weight = xsimd::bitwise_cast<Floats>(kBitsOfOne - excess * slope);
      store(weights + n * kLanes, weight);
      sum += weight;
    }
    const Floats share = 1.0F / sum;
    const int* live = t.live + k * t.stride;
    for (int n = 0; n < count; ++n) {
      std::int32_t* mass = masses + live[n] * kLanes;
      store(mass, load_floats(mass) + load_floats(weights + n * kLanes) * share);
    }
    const Floats minimum = xsimd::to_float(least) + cost_of(sum);
    store(minima + k * t.stride + first, minimum);
    total += minimum;
  }
  const std::int32_t most = t.is_square ? kLargestDual : 0;
  for (int l = 0; l < t.exclusive; ++l) {
    std::int32_t* dual = t.from_column + (i * t.columns + l) * t.stride + first;
    const Floats minimum = cost_of(load_floats(masses + l * kLanes));
    const Ints is_other = other_than(l, first);
    total += xsimd::to_float(moved(load(dual), minimum, most) & is_other);
    store(dual, moved(load(dual), minimum * step, most) & is_other);
  }
  return total;
}

void balance_row(const PairTables& tables, int i, std::int32_t temperature, float step) {
  const PairTables t = tables;
  std::int32_t* totals = t.scratch + 2 * t.columns * t.stride;
  std::int32_t* minima = totals + t.stride;
  for (int first = 0; first < t.columns; first += kLanes)
    store(totals + first, xsimd::to_int(xsimd::min(
                              xsimd::max(gather_costs(t, i, first, temperature, step, minima),
                                         Floats(-0x1p29F)),
                              Floats(0x1p29F))));

  // What a cell costs beyond the row's cheapest goes back, in equal parts, to the other rows.
  std::int32_t cheapest = 4 * kBarred;
  for (int n = 0; n < t.live_count[i]; ++n) {
    const std::int32_t total = totals[t.live[i * t.stride + n]];
    cheapest = total < cheapest ? total : cheapest;
  }
  const float part = 1.0F / static_cast<float>(t.rows - 1);
  for (int first = 0; first < t.columns; first += kLanes) {
    const Floats level = xsimd::to_float(load(totals + first) - cheapest) * part;
    for (int k = 0; k < t.rows; ++k) {
      if (k == i) continue;
      std::int32_t* dual = t.from_row + (i * t.rows + k) * t.stride + first;
      const Floats wanted = load_floats(minima + k * t.stride + first) - level;
      store(dual, moved(load(dual), (wanted - xsimd::to_float(load(dual))) * step, kLargestDual));
    }
  }

  const std::int32_t* from = t.from_column + i * t.columns * t.stride;
  std::int32_t* to = t.from_column_t + i * t.columns * t.stride;
  for (int n = 0; n < t.live_count[i]; ++n) {
    const int j = t.live[i * t.stride + n];
    for (int l = 0; l < t.exclusive; ++l) to[j * t.stride + l] = from[l * t.stride + j];
  }
}

/// Adds 32-bit lanes in two halves, so that a few thousand cannot overflow.
struct WideSum {
  Ints high = Ints(0);
  Ints low = Ints(0);

  void add(Ints term) {
    high += term >> 16;
    low += term & Ints(0xffff);
  }
  void write(std::int64_t* to) const {
    std::int32_t highs[kLanes];
    std::int32_t lows[kLanes];
    store(highs, high);
    store(lows, low);
    for (int lane = 0; lane < kLanes; ++lane) to[lane] = std::int64_t{highs[lane]} * 65536 + lows[lane];
  }
};

// A cell pays its own cost and its duals, and half of the reduced cost of each of its pairs. The
// least of each row bounds those, and so does what is then left of each column that must be used.
void bound_row(const PairTables& tables, int i, std::int64_t* doubled) {
  const PairTables t = tables;
  std::int32_t* reduced = t.scratch;
  std::int32_t* left = reduced + t.columns * kLanes;
  for (int first = 0; first < t.columns; first += kLanes) {
    WideSum sum;
    sum.add(load(t.unary + i * t.stride + first) << 1);
    for (int l = 0; l < t.columns; ++l) store(left + l * kLanes, Ints(t.is_square ? kBarred : 0));
    for (int k = 0; k < t.rows; ++k) {
      if (k == i) continue;
      const Ints least = reduce(t, i, k, first, reduced);
      sum.add(least + load(t.from_row + (i * t.rows + k) * t.stride + first));
      const int* live = t.live + k * t.stride;
      for (int n = 0, count = t.is_square ? t.live_count[k] : 0; n < count; ++n) {
        std::int32_t* column = left + live[n] * kLanes;
        store(column, xsimd::min(load(column), load(reduced + n * kLanes) - least));
      }
    }
    for (int l = 0; l < t.exclusive; ++l) {
      const Ints dual = load(t.from_column + (i * t.columns + l) * t.stride + first);
      sum.add((load(left + l * kLanes) + (dual << 1)) & other_than(l, first));
    }
    sum.write(doubled + first);
  }
}

void exchange_costs(std::int32_t* sums, const std::int32_t* out, const std::int32_t* in, int count,
                    std::int32_t dearest) {
  const Ints most(dearest);
  for (int at = 0; at < count; at += kLanes)
    store(sums + at, load(sums + at) - xsimd::min(load(out + at), most) + xsimd::min(load(in + at), most));
}

}  // namespace

PairKernels pair_kernels() { return {balance_row, bound_row, exchange_costs}; }

}  // namespace arbopt::ARBOPT_ISA
