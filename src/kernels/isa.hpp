// Vector code lives in kernels/per_isa, whose files are compiled once for each instruction set
// into the namespace ARBOPT_ISA. They must use no inline function from outside that namespace,
// save xsimd's: the linker could keep its AVX-512 copy for the whole program.
#pragma once

#include <vector>

namespace arbopt {

enum class Isa { baseline, avx2, avx512 };

/// The widest instruction set that this processor runs.
Isa best_isa();

/// All that it runs, narrowest first.
std::vector<Isa> supported_isas();

}  // namespace arbopt
