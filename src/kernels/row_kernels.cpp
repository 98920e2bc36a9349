#include "kernels/row_kernels.hpp"

namespace arbopt {

namespace baseline {
template <class T>
const RowKernels<T>& row_kernels(int bytes);
}
namespace avx2 {
template <class T>
const RowKernels<T>& row_kernels(int bytes);
}
namespace avx512 {
template <class T>
const RowKernels<T>& row_kernels(int bytes);
}

int row_bytes(int unpadded_bytes) {
  for (const int bytes : {16, 32, 64, 96}) {
    if (unpadded_bytes <= bytes) return bytes;
  }
  return (unpadded_bytes + 63) / 64 * 64;
}

template <class T>
const RowKernels<T>& row_kernels(Isa isa, int bytes) {
  if (isa == Isa::avx512) return avx512::row_kernels<T>(bytes);
  return isa == Isa::avx2 ? avx2::row_kernels<T>(bytes) : baseline::row_kernels<T>(bytes);
}

template const RowKernels<std::uint16_t>& row_kernels(Isa, int);
template const RowKernels<std::uint32_t>& row_kernels(Isa, int);
template const RowKernels<std::uint64_t>& row_kernels(Isa, int);

}  // namespace arbopt
