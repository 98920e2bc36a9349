#include "cli/signals.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdint>
#include <ctime>

namespace arbopt::cli {
namespace {

// A signal handler can reach nothing but globals.
std::atomic<bool> stop_requested;
std::atomic<int> first_signal;
std::atomic<std::int64_t> first_signal_milliseconds;

// A quick repeat is not the user's impatience: `timeout` and some shells signal twice.
void on_stop_signal(int signal) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  if (first_signal == 0) {
    first_signal_milliseconds = now;
    first_signal = signal;
    stop_requested = true;
  } else if (now - first_signal_milliseconds > 1000) {
    _exit(128 + signal);
  }
}

}  // namespace

void ignore_write_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

const std::atomic<bool>* catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = on_stop_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  return &stop_requested;
}

void request_stop() { stop_requested = true; }

int exit_status_after_signals() { return first_signal != 0 ? 128 + first_signal : 0; }

}  // namespace arbopt::cli
