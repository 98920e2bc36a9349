// The library keeps to a memory limit by estimates, since it cannot tell its memory from its
// host's. The command has the process to itself, so it also measures.
#pragma once

#include <atomic>
#include <cstddef>
#include <optional>
#include <thread>

namespace arbopt::cli {

/// Asks the run to stop, as Ctrl-C does, if the process outgrows the limit.
class MemoryGuard {
 public:
  explicit MemoryGuard(std::optional<std::size_t> limit);

  bool has_tripped() const { return has_tripped_; }

 private:
  std::atomic<bool> has_tripped_ = false;
  std::jthread watcher_;
};

}  // namespace arbopt::cli
