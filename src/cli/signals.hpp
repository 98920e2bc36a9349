#pragma once

#include <atomic>

namespace arbopt::cli {

/// Makes a closed pipe or a file size limit fail the write, instead of ending the process unseen.
void ignore_write_signals();

/// From now on SIGINT and SIGTERM set the returned flag. If one comes again over a second later, it
/// ends the process.
const std::atomic<bool>* catch_stop_signals();

/// Sets the same flag, without a signal.
void request_stop();

/// 0, or 128 plus the signal that was caught.
int exit_status_after_signals();

}  // namespace arbopt::cli
