// These use the compiler's vector types: most rows are shorter than a register, and xsimd 8 lacks
// the 16 and 32-byte forms of the AVX-512 instructions.
#include "kernels/row_kernels.hpp"

#include <cstddef>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace arbopt::ARBOPT_ISA {
namespace {

#if defined(__AVX512BW__)
constexpr int kRegisterBytes = 64;
#elif defined(__AVX2__)
constexpr int kRegisterBytes = 32;
#else
constexpr int kRegisterBytes = 16;
#endif

template <class T, int Bytes>
using Vector [[gnu::vector_size(Bytes)]] = T;

template <class V>
V load(const void* source) {
  V vector;
  __builtin_memcpy(&vector, source, sizeof vector);
  return vector;
}

template <class V>
void store(void* target, V vector) {
  __builtin_memcpy(target, &vector, sizeof vector);
}

constexpr auto kMin = [](auto a, auto b) { return a < b ? a : b; };
constexpr auto kMax = [](auto a, auto b) { return a > b ? a : b; };

template <class T, class V, class Pick>
T fold(V vector, Pick pick) {
  if constexpr (sizeof vector > 16) {
    using Half = Vector<T, sizeof vector / 2>;
    const auto* bytes = reinterpret_cast<const char*>(&vector);
    return fold<T>(pick(load<Half>(bytes), load<Half>(bytes + sizeof(Half))), pick);
  } else if constexpr (sizeof(T) == 8) {
    return pick(vector[0], vector[1]);
  } else {
    using Words = Vector<std::uint32_t, 16>;
    vector = pick(vector, V(__builtin_shufflevector(Words(vector), Words(vector), 2, 3, 0, 1)));
    vector = pick(vector, V(__builtin_shufflevector(Words(vector), Words(vector), 1, 0, 3, 2)));
    return sizeof(T) == 4 ? vector[0] : pick(vector, V(Words(vector) >> 16))[0];
  }
}

template <class V>
bool any_bit(V vector) {
#if defined(__AVX512BW__)
  if constexpr (sizeof vector == 64)
    return _mm512_test_epi64_mask(__m512i(vector), __m512i(vector));
#endif
#if defined(__AVX2__)
  if constexpr (sizeof vector == 32) return !_mm256_testz_si256(__m256i(vector), __m256i(vector));
  if constexpr (sizeof vector == 16) return !_mm_testz_si128(__m128i(vector), __m128i(vector));
#else
  const auto halves = Vector<std::uint64_t, 16>(vector);
  return (halves[0] | halves[1]) != 0;
#endif
}

/// The kernels for rows of `Bytes` bytes; 0 stands for any multiple of 64.
template <class T, int Bytes>
struct Rows {
  static constexpr int kBlockBytes = Bytes + (Bytes == 0 ? 64 : 0);
  static constexpr int kVectorBytes = kMin(kRegisterBytes, kBlockBytes & -kBlockBytes);
  static constexpr int kVectors = kBlockBytes / kVectorBytes;
  static constexpr int kLanes = kVectorBytes / sizeof(T);
  using V = Vector<T, kVectorBytes>;

  static std::size_t length(const RowDomain& row) {
    return (Bytes == 0 ? row.bytes : Bytes) / sizeof(T);
  }
  static V removed(V unary) { return V(unary == kRemoved<T>); }
  static V costs(const RowTable<T>& table, int value, const RowDomain& to, std::size_t at) {
    return load<V>(table.rows + value * length(to) + at) - table.from_offsets[value] -
           load<V>(table.to_offsets + at);
  }

  template <bool Full>
  static bool marginal(const RowTable<T>& table, const RowDomain& from, const RowDomain& to,
                       T* out) {
    const auto* from_unary = static_cast<const T*>(from.unary);
    const auto* to_unary = static_cast<const T*>(to.unary);
    V changed = {};
    for (std::size_t block = 0; block < length(to); block += kVectors * kLanes) {
      V base[kVectors];
      V least[kVectors];
#pragma GCC unroll 8
      for (int i = 0; i < kVectors; ++i) {
        const std::size_t at = block + i * kLanes;
        base[i] = load<V>(to_unary + at) - load<V>(table.to_offsets + at);
        least[i] = ~V{};
      }
      for (int live = 0; live < from.size; ++live) {
        const int value = from.values[live];
        const T* row = table.rows + value * length(to) + block;
        const T shift = (Full ? from_unary[value] : T{0}) - table.from_offsets[value];
#pragma GCC unroll 8
        for (int i = 0; i < kVectors; ++i) {
          least[i] = kMin(least[i], load<V>(row + i * kLanes) + base[i] + shift);
        }
      }
#pragma GCC unroll 8
      for (int i = 0; i < kVectors; ++i) {
        const V unary = load<V>(to_unary + block + i * kLanes);
        const V result = least[i] | removed(unary);
        store(out + block + i * kLanes, result);
        changed |= result ^ unary;
      }
    }
    return any_bit(changed);
  }

  static RowChange<T> replace(const RowDomain& to, const T* new_costs, T* offsets) {
    auto* unary = static_cast<T*>(to.unary);
    const std::size_t end = length(to);
    V lows = ~V{};
#pragma GCC unroll 4
    for (std::size_t at = 0; at < end; at += kLanes) {
      lows = kMin(lows, load<V>(new_costs + at) | removed(load<V>(unary + at)));
    }
    const T least = fold<T>(lows, kMin);
    V highs = {};
    V lost = {};
#pragma GCC unroll 4
    for (std::size_t at = 0; at < end; at += kLanes) {
      const V old = load<V>(unary + at);
      const V raw = load<V>(new_costs + at);
      const V lowered = (raw - least) & ~removed(old);
      store(offsets + at, load<V>(offsets + at) + raw - old);
      store(unary + at, lowered | removed(old));
      highs = kMax(highs, lowered);
      lost |= lowered & V(old == 0);
    }
    return {least, fold<T>(highs, kMax), any_bit(lost)};
  }

  static bool has_full_support(const RowTable<T>& table, int value, const RowDomain& to) {
    const std::size_t end = length(to);
    V least = ~V{};
#pragma GCC unroll 4
    for (std::size_t at = 0; at < end; at += kLanes) {
      least =
          kMin(least, costs(table, value, to, at) | load<V>(static_cast<const T*>(to.unary) + at));
    }
    return any_bit(V(least == 0));
  }

  static T excess(const RowTable<T>& table, int better, int worse, const RowDomain& to, T room) {
    V most = {};
    for (std::size_t at = 0; at < length(to); at += kLanes) {
      const V unary = load<V>(static_cast<const T*>(to.unary) + at);
      const V with_worse = costs(table, worse, to, at);
      const V beyond = kMax(costs(table, better, to, at), with_worse) - with_worse;
      most = kMax(most, beyond & V(((with_worse + unary) | removed(unary)) < room));
    }
    return fold<T>(most, kMax);
  }

  static constexpr RowKernels<T> kKernels = {marginal<false>, marginal<true>, replace,
                                             has_full_support, excess};
};

}  // namespace

template <class T>
const RowKernels<T>& row_kernels(int bytes) {
  if (bytes == 16) return Rows<T, 16>::kKernels;
  if (bytes == 32) return Rows<T, 32>::kKernels;
  if (bytes == 64) return Rows<T, 64>::kKernels;
  if (bytes == 96) return Rows<T, 96>::kKernels;
  return bytes == 128 ? Rows<T, 128>::kKernels : Rows<T, 0>::kKernels;
}

template const RowKernels<std::uint16_t>& row_kernels(int);
template const RowKernels<std::uint32_t>& row_kernels(int);
template const RowKernels<std::uint64_t>& row_kernels(int);

}  // namespace arbopt::ARBOPT_ISA
