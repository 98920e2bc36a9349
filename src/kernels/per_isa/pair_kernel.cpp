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

/// Calls `visit` for each of so many vectors, unrolled.
template <int kVectors, class Visit>
[[gnu::always_inline]] inline void for_vectors(const Visit& visit) {
#pragma GCC unroll 4
  for (int vector = 0; vector < kVectors; ++vector) visit(vector, vector * kLanes);
}

template <int kCount>
struct Vectors {
  static constexpr int kValue = kCount;
};

/// Covers a row with groups of vectors, which share the cost of the loops over the other cells.
template <class Visit>
void for_groups(int columns, const Visit& visit) {
  int first = 0;
  for (; columns - first > 3 * kLanes; first += 2 * kLanes) visit(Vectors<2>(), first);
  if (columns - first > 2 * kLanes) return visit(Vectors<3>(), first);
  if (columns - first > kLanes) return visit(Vectors<2>(), first);
  visit(Vectors<1>(), first);
}

/// Writes the reduced costs between the cells of row i from `first` on and the live ones of row k,
/// though without what the former have taken from row k; and the least of them.
template <int kVectors>
[[gnu::always_inline]] inline void reduce(const PairTables& t, int i, int k, int first,
                                          std::int32_t* reduced, Ints* least) {
  const std::ptrdiff_t stride = t.stride;
  const std::ptrdiff_t plane = t.columns * stride;
  const std::int32_t* pairs = t.pairs + (i * t.rows + k) * plane + first;
  const std::int32_t* own = t.from_column + i * plane + first;
  const std::int32_t* theirs = t.from_column_t + k * plane + first;
  const std::int32_t* from_row = t.from_row + (k * t.rows + i) * stride;
  const int* live = t.live + k * stride;
  for_vectors<kVectors>([&](int v, int) { least[v] = Ints(4 * kBarred); });
  for (const int* end = live + t.live_count[k]; live != end; ++live, reduced += kVectors * kLanes) {
    const std::ptrdiff_t at = *live * stride;
    const Ints taken(from_row[*live]);
    for_vectors<kVectors>([&](int v, int lane) {
      const Ints cost =
          load(pairs + at + lane) - load(own + at + lane) - load(theirs + at + lane) - taken;
      store(reduced + lane, cost);
      least[v] = xsimd::min(least[v], cost);
    });
  }
}

/// One round of Sinkhorn's scaling for the cells from `first` on. It moves their column duals, and
/// writes the soft minimum of each row, and in the place of row i what the cells would then cost.
template <int kVectors>
[[gnu::flatten]] void take_soft_minima(const PairTables& tables, int i, int first,
                                       std::int32_t temperature, float step, std::int32_t* minima) {
  constexpr int kWidth = kVectors * kLanes;
  const PairTables t = tables;  // no store can change a copy
  std::int32_t* const weights = t.scratch;
  std::int32_t* const masses = weights + t.columns * kWidth;
  const std::int32_t slope = kBitsOfDoubling / temperature;
  const Ints farthest(kMostHalvings * temperature);
  const Floats cost_of_bit(1.0F / static_cast<float>(slope));
  const auto cost_of = [&](Floats weight) {
    return xsimd::to_float(kBitsOfOne - xsimd::bitwise_cast<Ints>(weight)) * cost_of_bit;
  };

  Floats total[kVectors];
  for_vectors<kVectors>([&](int v, int lane) {
    total[v] = xsimd::to_float(load(t.unary + i * t.stride + first + lane));
  });
  for (int at = 0; at < t.columns * kWidth; at += kLanes) store(masses + at, Floats(0x1p-60F));
  for (int k = 0; k < t.rows; ++k) {
    if (k == i) continue;
    Ints least[kVectors];
    reduce<kVectors>(t, i, k, first, weights, least);
    std::int32_t* const end = weights + t.live_count[k] * kWidth;
    Floats share[kVectors];
    for_vectors<kVectors>([&](int v, int) { share[v] = Floats(0.0F); });
    for (std::int32_t* at = weights; at != end; at += kWidth) {
      for_vectors<kVectors>([&](int v, int lane) {
        const Ints excess = xsimd::min(load(at + lane) - least[v], farthest);
        const auto weight = xsimd::bitwise_cast<Floats>(kBitsOfOne - excess * slope);
        store(at + lane, weight);
        share[v] += weight;
      });
    }
    for_vectors<kVectors>([&](int v, int lane) {
      const Floats minimum = xsimd::to_float(least[v]) + cost_of(share[v]);
      store(minima + k * t.stride + first + lane, minimum);
      total[v] += minimum;
      share[v] = 1.0F / share[v];
    });
    const int* live = t.live + k * t.stride;
    for (const std::int32_t* at = weights; at != end; at += kWidth) {
      std::int32_t* mass = masses + *live++ * kWidth;
      for_vectors<kVectors>([&](int v, int lane) {
        store(mass + lane, load_floats(mass + lane) + load_floats(at + lane) * share[v]);
      });
    }
  }
  const std::int32_t most = t.is_square ? kLargestDual : 0;
  for_vectors<kVectors>([&](int v, int lane) {
    for (int l = 0; l < t.exclusive; ++l) {
      std::int32_t* dual = t.from_column + (i * t.columns + l) * t.stride + first + lane;
      const Floats minimum = cost_of(load_floats(masses + l * kWidth + lane));
      const Ints is_other = other_than(l, first + lane);
      total[v] += xsimd::to_float(moved(load(dual), minimum, most) & is_other);
      store(dual, moved(load(dual), minimum * step, most) & is_other);
    }
    store(minima + i * t.stride + first + lane, total[v]);
  });
}

void balance_row(const PairTables& tables, int i, std::int32_t temperature, float step) {
  const PairTables t = tables;
  std::int32_t* minima = t.scratch + 2 * t.columns * t.stride;
  for_groups(t.columns, [&](auto vectors, int first) {
    take_soft_minima<vectors.kValue>(t, i, first, temperature, step, minima);
  });

  // What a cell costs beyond the row's cheapest goes back, in equal parts, to the other rows.
  const std::int32_t* totals = minima + i * t.stride;
  float cheapest = 0x1p60F;
  for (int n = 0; n < t.live_count[i]; ++n) {
    const auto total = __builtin_bit_cast(float, totals[t.live[i * t.stride + n]]);
    cheapest = total < cheapest ? total : cheapest;
  }
  const float part = 1.0F / static_cast<float>(t.rows - 1);
  for (int first = 0; first < t.columns; first += kLanes) {
    const Floats level = (load_floats(totals + first) - cheapest) * part;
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
    for (int lane = 0; lane < kLanes; ++lane)
      to[lane] = std::int64_t{highs[lane]} * 65536 + lows[lane];
  }
};

// A cell pays its own cost and its duals, and half of the reduced cost of each of its pairs. The
// least of each row bounds those, and so does what is then left of each column that must be used.
template <int kVectors>
[[gnu::flatten]] void bound_cells(const PairTables& tables, int i, int first,
                                  std::int64_t* doubled) {
  constexpr int kWidth = kVectors * kLanes;
  const PairTables t = tables;
  std::int32_t* const reduced = t.scratch;
  std::int32_t* const left = reduced + t.columns * kWidth;
  WideSum sums[kVectors];
  for (int at = 0; at < t.columns * kWidth; at += kLanes)
    store(left + at, Ints(t.is_square ? kBarred : 0));
  for (int k = 0; k < t.rows; ++k) {
    if (k == i) continue;
    Ints least[kVectors];
    reduce<kVectors>(t, i, k, first, reduced, least);
    for_vectors<kVectors>([&](int v, int lane) {
      sums[v].add(least[v] + load(t.from_row + (i * t.rows + k) * t.stride + first + lane));
    });
    for (int n = 0, count = t.is_square ? t.live_count[k] : 0; n < count; ++n) {
      std::int32_t* column = left + t.live[k * t.stride + n] * kWidth;
      for_vectors<kVectors>([&](int v, int lane) {
        const Ints excess = load(reduced + n * kWidth + lane) - least[v];
        store(column + lane, xsimd::min(load(column + lane), excess));
      });
    }
  }
  for_vectors<kVectors>([&](int v, int lane) {
    sums[v].add(load(t.unary + i * t.stride + first + lane) << 1);
    for (int l = 0; l < t.exclusive; ++l) {
      const Ints dual = load(t.from_column + (i * t.columns + l) * t.stride + first + lane);
      sums[v].add((load(left + l * kWidth + lane) + (dual << 1)) & other_than(l, first + lane));
    }
    sums[v].write(doubled + first + lane);
  });
}

void bound_row(const PairTables& tables, int i, std::int64_t* doubled) {
  for_groups(tables.columns, [&](auto vectors, int first) {
    bound_cells<vectors.kValue>(tables, i, first, doubled);
  });
}

void strain_row(const PairTables& tables, int i, const float* chances, std::int32_t dearest,
                float* strains) {
  const PairTables t = tables;
  for (int first = 0; first < t.columns; first += kLanes) {
    Floats sum(0.0F);
    for (int k = 0; k < t.rows; ++k) {
      if (k == i) continue;
      Ints least;
      reduce<1>(t, i, k, first, t.scratch, &least);
      for (int n = 0; n < t.live_count[k]; ++n) {
        const Ints excess = xsimd::min(load(t.scratch + n * kLanes) - least, Ints(dearest));
        sum += xsimd::to_float(excess) * chances[k * t.stride + t.live[k * t.stride + n]];
      }
    }
    sum.store_unaligned(strains + first);
  }
}

void pack_lines(const std::int32_t* from, const int* starts, int rows, const ColumnRun* runs,
                int run_count, std::int32_t* to, std::ptrdiff_t step) {
  for (const ColumnRun* run = runs; run != runs + run_count; ++run) {
    const bool is_first = run == runs || run[-1].to != run->to;
    for (int lane = 0; lane + kLanes <= kCellLanes; lane += kLanes) {
      const Ints mask = load(run->mask + lane);
      const std::int32_t* source = from + run->from + lane;
      std::int32_t* target = to + run->to + lane;
      for (int row = 0; row < rows; ++row, target += step) {
        const Ints part = load(source + starts[row]) & mask;
        store(target, is_first ? part : part | load(target));
      }
    }
  }
}

void exchange_costs(std::int32_t* sums, const std::int32_t* out, const std::int32_t* in, int count,
                    std::int32_t dearest) {
  const Ints most(dearest);
  for (int at = 0; at < count; at += kLanes)
    store(sums + at,
          load(sums + at) - xsimd::min(load(out + at), most) + xsimd::min(load(in + at), most));
}

}  // namespace

PairKernels pair_kernels() {
  return {balance_row, bound_row, strain_row, pack_lines, exchange_costs};
}

}  // namespace arbopt::ARBOPT_ISA
