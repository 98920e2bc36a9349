// The vector loops of soft arc consistency. A row holds one unsigned cost for each value of a
// variable, padded to row_bytes. A binary function is a table with a row for each value of one
// variable, and an offset for each value of both: its cost is table - offset - offset, modulo the
// width. A support search takes the minimum down the live rows, so it serves all values at once
// and needs neither remembered supports nor a reduction across lanes.
#pragma once

#include <cstdint>

#include "kernels/isa.hpp"

namespace arbopt {

/// The unary cost of removed values and of padding.
template <class T>
inline constexpr T kRemoved = static_cast<T>(~T{0});

struct RowDomain {
  void* unary;  ///< a row
  int* values;  ///< the first `size` are live
  int size;
  int bytes;  ///< of a row
};

/// A binary function as one of its variables, `from`, sees it.
template <class T>
struct RowTable {
  const T* rows;  ///< one for each value of `from`, laid out as the rows of `to`
  T* from_offsets;
  T* to_offsets;
};

template <class T>
struct RowChange {
  T least;         ///< taken out of every unary cost
  T most;          ///< the largest that is left
  bool lost_zero;  ///< a cost that was zero no longer is
};

template <class T>
struct RowKernels {
  /// Writes the unary costs that `to` would have with each value's least cost in the function
  /// added, and tells whether they differ from the present ones.
  using Marginal = bool (*)(const RowTable<T>&, const RowDomain& from, const RowDomain& to, T* out);
  Marginal marginal;
  /// The same, counting the unary costs of `from` as part of the function.
  Marginal full_marginal;

  /// Gives the live values these unary costs, less their minimum. Adds the change before that
  /// subtraction to `offsets`.
  RowChange<T> (*replace)(const RowDomain& to, const T* costs, T* offsets);

  /// Whether some value of `to` costs nothing, by itself and together with `value` of `from`.
  bool (*has_full_support)(const RowTable<T>&, int value, const RowDomain& to);

  /// The most that `better` costs beyond `worse`, over those values of `to` that cost less than
  /// `room` by themselves and together with `worse`.
  T (*excess)(const RowTable<T>&, int better, int worse, const RowDomain& to, T room);
};

/// Pads a row to 16, 32, 64, 96 or a multiple of 64 bytes.
int row_bytes(int unpadded_bytes);

/// T is std::uint16_t, std::uint32_t or std::uint64_t; `bytes` is that of the rows of `to`.
template <class T>
const RowKernels<T>& row_kernels(Isa isa, int bytes);

}  // namespace arbopt
