#include "kernels/table_kernel.hpp"

#include <cmath>
#include <utility>
#include <xsimd/xsimd.hpp>

namespace arbopt::ARBOPT_ISA {
namespace {

template <class Cell>
using Vector = xsimd::batch<Cell>;

/// Fetches cells[lanes[l]] into each lane l. xsimd has no shuffle by indices known only at run
/// time.
template <class Cell>
class Shuffle {
 public:
#if defined(__AVX512BW__)
  explicit Shuffle(const Cell* lanes) : indices_(_mm512_loadu_si512(lanes)) {}

  Vector<Cell> fetch(const Cell* cells) const {
    const __m512i window = _mm512_loadu_si512(cells);
    if constexpr (sizeof(Cell) == 2) return _mm512_permutexvar_epi16(indices_, window);
    if constexpr (sizeof(Cell) == 4) return _mm512_permutexvar_epi32(indices_, window);
    return _mm512_permutexvar_epi64(indices_, window);
  }

 private:
  __m512i indices_;
#elif defined(__AVX2__)
  explicit Shuffle(const Cell* lanes) : indices_(Vector<Cell>::load_unaligned(lanes)) {
    if constexpr (sizeof(Cell) == 2) {  // to pairs of bytes
      indices_ = _mm256_add_epi16(_mm256_mullo_epi16(indices_, _mm256_set1_epi16(0x0202)),
                                  _mm256_set1_epi16(0x0100));
    } else if constexpr (sizeof(Cell) == 8) {  // to pairs of 32-bit words
      indices_ = _mm256_add_epi32(_mm256_shuffle_epi32(_mm256_slli_epi32(indices_, 1), 0xa0),
                                  _mm256_set1_epi64x(1LL << 32));
    }
  }

  Vector<Cell> fetch(const Cell* cells) const {
    if constexpr (sizeof(Cell) > 2) {
      return _mm256_permutevar8x32_epi32(Vector<Cell>::load_unaligned(cells), indices_);
    }
    // Bytes are shuffled within halves only, and an index with its top bit set gives zero.
    const auto* halves = reinterpret_cast<const __m128i*>(cells);
    const __m256i low = _mm256_broadcastsi128_si256(_mm_loadu_si128(halves));
    const __m256i high = _mm256_broadcastsi128_si256(_mm_loadu_si128(halves + 1));
    return _mm256_or_si256(
        _mm256_shuffle_epi8(low, _mm256_add_epi8(indices_, _mm256_set1_epi8(0x70))),
        _mm256_shuffle_epi8(high, _mm256_sub_epi8(indices_, _mm256_set1_epi8(16))));
  }

 private:
  __m256i indices_;
#else
  explicit Shuffle(const Cell* lanes) : lanes_(lanes) {}

  Vector<Cell> fetch(const Cell* cells) const {
    constexpr int kLanes = Vector<Cell>::size;
    if (lanes_[kLanes - 1] == kLanes - 1) return Vector<Cell>::load_unaligned(cells);
    Cell picked[kLanes];
#pragma GCC unroll 8
    for (int lane = 0; lane < kLanes; ++lane) picked[lane] = cells[lanes_[lane]];
    return Vector<Cell>::load_unaligned(picked);
  }

 private:
  const Cell* lanes_;
#endif
};

template <class Cell, Combination kCombination>
Vector<Cell> combine(Vector<Cell> a, Vector<Cell> b) {
  if constexpr (kCombination == Combination::max) {
    return xsimd::max(a, b);
  } else if constexpr (sizeof(Cell) == 2) {
    return xsimd::sadd(a, b);
  } else {
    return xsimd::min(a + b, Vector<Cell>(kInfiniteCell<Cell>));
  }
}

/// Calls `use(r, cells)` with what one table gives to each of the rows from `row` on.
template <class Cell, class Use>
[[gnu::always_inline]] inline void fetch_rows(const TableBlock<Cell>& block, int table, int row,
                                              int term, Use use) {
  const Shuffle<Cell> shuffle(block.lanes + table * Vector<Cell>::size);
  const Cell* start = block.starts[table] + block.term_offsets[table * block.terms + term];
  const std::size_t* offsets = block.row_offsets + table * block.rows + row;
#pragma GCC unroll 4
  for (int r = 0; r < kRowsAtOnce; ++r) use(r, shuffle.fetch(start + offsets[r]));
}

// A row narrower than a vector spills into the next ones, which are written later. Only at the end
// of the block would that touch cells of another, which a second thread may own.
template <class Cell>
[[gnu::always_inline]] inline void store_row(const TableBlock<Cell>& block, int row,
                                             Vector<Cell> least, Vector<Cell> idle_lanes) {
  const std::size_t offset = block.result_offsets[row];
  const std::size_t end = block.result_offsets[block.rows - 1] + block.width;
  Cell* cells = block.result + offset;
  if (offset + Vector<Cell>::size <= end) {
    if (block.accumulates) {
      least = xsimd::min(xsimd::max(least, idle_lanes), Vector<Cell>::load_unaligned(cells));
    }
    least.store_unaligned(cells);
    return;
  }
  Cell lanes[Vector<Cell>::size];
  least.store_unaligned(lanes);
  for (int lane = 0; lane < block.width; ++lane) {
    if (!block.accumulates || lanes[lane] < cells[lane]) cells[lane] = lanes[lane];
  }
}

template <class Cell, Combination kCombination>
void run_block(const TableBlock<Cell>& shared_block) {
  using V = Vector<Cell>;
  const TableBlock<Cell> block = shared_block;  // a copy, which stores cannot alias
  const V infinite(kInfiniteCell<Cell>);
  Cell idle[V::size] = {};
  for (int lane = block.width; lane < V::size; ++lane) idle[lane] = kInfiniteCell<Cell>;
  const V idle_lanes = V::load_unaligned(idle);

  for (int row = 0; row < block.rows; row += kRowsAtOnce) {
    V least[kRowsAtOnce] = {infinite, infinite, infinite, infinite};
    for (int term = 0; term < block.terms; ++term) {
      V total[kRowsAtOnce];
      fetch_rows(block, 0, row, term, [&](int r, V cells) { total[r] = cells; });
      for (int table = 1; table < block.inputs; ++table) {
        fetch_rows(block, table, row, term, [&](int r, V cells) {
          total[r] = combine<Cell, kCombination>(total[r], cells);
        });
      }
      if (block.has_shift) {
        fetch_rows(block, block.inputs, row, term, [&](int r, V cells) {
          const V shifted = combine<Cell, kCombination>(total[r], cells);
          total[r] = xsimd::select(total[r] == infinite, infinite, shifted);
        });
      }
#pragma GCC unroll 4
      for (int r = 0; r < kRowsAtOnce; ++r) least[r] = xsimd::min(least[r], total[r]);
    }
#pragma GCC unroll 4
    for (int r = 0; r < kRowsAtOnce; ++r) store_row(block, row + r, least[r], idle_lanes);
  }
}

/// How the lanes of a table of doubles are filled. With `any` that is found out at each fetch.
enum class Means { load, shuffle, gather, any };

Means means_of(const TableBlock<double>& block, int table) {
  const std::int64_t* lanes = block.lanes + table * Vector<double>::size;
  if (lanes[block.width - 1] >= Vector<double>::size) return Means::gather;
  for (int lane = 1; lane < block.width; ++lane) {
    if (lanes[lane] != lane) return Means::shuffle;
  }
  return Means::load;
}

template <Means kMeans>
class RealFetcher {
 public:
  using V = Vector<double>;

  [[gnu::always_inline]] RealFetcher(const TableBlock<double>& block, int table)
      : lanes_(block.lanes + table * V::size),
        shuffle_(lanes_),
        is_far_(lanes_[block.width - 1] >= V::size),
        start_(block.starts[table]),
        row_offsets_(block.row_offsets + table * block.rows),
        term_offsets_(block.term_offsets + table * block.terms) {}

  /// Calls `use(r, cells)` with what the table gives to each of the rows from `row` on.
  template <class Use>
  [[gnu::always_inline]] void fetch_rows(std::size_t row, std::size_t term, Use use) const {
    const double* start = start_ + term_offsets_[term];
    const bool gathers = kMeans == Means::gather || (kMeans == Means::any && is_far_);
#pragma GCC unroll 4
    for (int r = 0; r < kRowsAtOnce; ++r) {
      const double* cells = start + row_offsets_[row + r];
      use(r, kMeans == Means::load     ? V::load_unaligned(cells)
             : gathers || V::size == 2 ? gathered(cells, std::make_index_sequence<V::size>())
                                       : xsimd::bitwise_cast<V>(shuffle_.fetch(
                                             reinterpret_cast<const std::int64_t*>(cells))));
    }
  }

 private:
  template <std::size_t... kLanes>
  [[gnu::always_inline]] V gathered(const double* cells, std::index_sequence<kLanes...>) const {
    return V{cells[lanes_[kLanes]]...};
  }

  const std::int64_t* lanes_;
  Shuffle<std::int64_t> shuffle_;
  bool is_far_;
  const double* start_;
  const std::size_t* row_offsets_;
  const std::size_t* term_offsets_;
};

template <Semiring kSemiring>
struct Reals {
  using V = Vector<double>;
  static constexpr bool kIsLog =
      kSemiring == Semiring::log_sum_product || kSemiring == Semiring::log_max_product;
  static constexpr double kNothing = kIsLog ? -HUGE_VAL : 0;

  static V times(V a, V b) { return kIsLog ? a + b : a * b; }
  static V plus(V a, V b) {
    if constexpr (kSemiring == Semiring::sum_product) {
      return a + b;
    } else if constexpr (kSemiring == Semiring::log_sum_product) {
      // A smaller share is lost in rounding anyway, and far smaller ones are slow to compute.
      const V least_gap(-40.0);
      const V larger = xsimd::max(a, b);
      const V gap = xsimd::min(a, b) - larger;  // not a number, if both are nothing
      const auto counts = gap > least_gap;
      const V share = xsimd::exp(xsimd::select(counts, gap, least_gap));
      return xsimd::select(counts, larger + xsimd::log1p(share), larger);
    } else {
      return xsimd::max(a, b);
    }
  }
};

// As store_row, but a sum must not take a term twice where rows overlap or repeat.
template <class Ring>
[[gnu::noinline]] void store_real_rows(const TableBlock<double>& block, std::size_t first,
                                       const Vector<double>* sums) {
  using V = Vector<double>;
  for (std::size_t row = first; row < first + kRowsAtOnce; ++row) {
    const std::size_t offset = block.result_offsets[row];
    const std::size_t done = row == 0 ? offset : block.result_offsets[row - 1] + block.width;
    double* cells = block.result + offset;
    V sum = *sums++;
    if (block.width == V::size && done == offset) {
      (block.accumulates ? Ring::plus(sum, V::load_unaligned(cells)) : sum).store_unaligned(cells);
      continue;
    }
    double lanes[V::size] = {};
    if (block.accumulates) {
      for (int lane = 0; lane < block.width; ++lane) lanes[lane] = cells[lane];
      sum = Ring::plus(sum, V::load_unaligned(lanes));
    }
    sum.store_unaligned(lanes);
    for (std::size_t lane = done - offset; lane < block.width; ++lane) cells[lane] = lanes[lane];
  }
}

/// The first inputs have these fetchers. If `kHasMore`, there may be others.
template <class Ring, bool kHasMore, Means kFirst, Means... kOthers>
void run_real_rows(const TableBlock<double>& shared_block, const RealFetcher<kFirst> first,
                   const RealFetcher<kOthers>... others) {
  using V = Vector<double>;
  const TableBlock<double> block = shared_block;
  const std::size_t end =
      block.accumulates ? 0 : block.result_offsets[block.rows - 1] + block.width;
  for (std::size_t row = 0; row < block.rows; row += kRowsAtOnce) {
    const V nothing(Ring::kNothing);
    V sum[kRowsAtOnce] = {nothing, nothing, nothing, nothing};
    for (std::size_t term = 0; term < block.terms; ++term) {
      V product[kRowsAtOnce];
      const auto multiply = [&](int r, V cells) { product[r] = Ring::times(product[r], cells); };
      first.fetch_rows(row, term, [&](int r, V cells) { product[r] = cells; });
      (others.fetch_rows(row, term, multiply), ...);
      for (int table = 1 + sizeof...(others); kHasMore && table < block.inputs; ++table) {
        RealFetcher<Means::any>(block, table).fetch_rows(row, term, multiply);
      }
#pragma GCC unroll 4
      for (int r = 0; r < kRowsAtOnce; ++r) {
        sum[r] = Ring::kIsLog && term == 0 ? product[r] : Ring::plus(sum[r], product[r]);
      }
    }
    const std::size_t* offsets = block.result_offsets + row;
    if (offsets[kRowsAtOnce - 1] + V::size > end) {
      const V sums[kRowsAtOnce] = {sum[0], sum[1], sum[2],
                                   sum[3]};  // so that `sum` needs no address
      store_real_rows<Ring>(shared_block, row, sums);
      continue;
    }
#pragma GCC unroll 4
    for (int r = 0; r < kRowsAtOnce; ++r) sum[r].store_unaligned(block.result + offsets[r]);
  }
}

template <Semiring kSemiring>
void run_real_block(const TableBlock<double>& block) {
  run_real_rows<Reals<kSemiring>, true>(block, RealFetcher<Means::any>(block, 0));
}

/// Nearly all the work of a sum is in steps with two or three inputs. They get loops without a
/// branch, for each way to fetch them.
template <Means... kKnown>
void run_sum_products(const TableBlock<double>& block, const RealFetcher<kKnown>&... known) {
  using Ring = Reals<Semiring::sum_product>;
  constexpr int kNext = sizeof...(known);
  constexpr bool kGathers = ((kKnown == Means::gather) || ...);
  if constexpr (kNext >= 2) {
    if (block.inputs == kNext) return run_real_rows<Ring, false>(block, known...);
  }
  if constexpr (kNext < (kGathers ? 2 : 3)) {
    const Means means =
        block.inputs == 2 || block.inputs == 3 ? means_of(block, kNext) : Means::any;
    if (means == Means::load) {
      return run_sum_products(block, known..., RealFetcher<Means::load>(block, kNext));
    }
    if (means == Means::shuffle) {
      return run_sum_products(block, known..., RealFetcher<Means::shuffle>(block, kNext));
    }
    if constexpr (kNext < 2) {
      if (means == Means::gather) {
        return run_sum_products(block, known..., RealFetcher<Means::gather>(block, kNext));
      }
    }
  }
  run_real_block<Semiring::sum_product>(block);
}

}  // namespace

TableKernel<double> real_kernel(Semiring semiring) {
  using enum Semiring;
  constexpr int kLanes = Vector<double>::size;
  if (semiring == max_product) return {kLanes, run_real_block<max_product>};
  if (semiring == log_sum_product) return {kLanes, run_real_block<log_sum_product>};
  if (semiring == log_max_product) return {kLanes, run_real_block<log_max_product>};
  return {kLanes, [](const TableBlock<double>& block) { run_sum_products(block); }};
}

template <class Cell>
TableKernel<Cell> table_kernel(Combination combination) {
  return {Vector<Cell>::size, combination == Combination::sum ? run_block<Cell, Combination::sum>
                                                              : run_block<Cell, Combination::max>};
}

template TableKernel<std::int16_t> table_kernel(Combination);
template TableKernel<std::int32_t> table_kernel(Combination);
template TableKernel<std::int64_t> table_kernel(Combination);

}  // namespace arbopt::ARBOPT_ISA
