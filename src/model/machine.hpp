// What the machine, and the container around the process, allow it to use.
#pragma once

#include <cstddef>

namespace arbopt {

/// The cores in the process's affinity mask, or its cgroup's CPU quota if that is less.
int usable_cores();

/// The least of physical memory, the cgroup's limit and the address-space limit.
std::size_t usable_memory();

/// Hands freed memory back to the system. Large blocks could not reuse the small ones.
void release_free_memory();

}  // namespace arbopt
