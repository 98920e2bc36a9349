#include "model/machine.hpp"

#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>
#include <vector>

namespace arbopt {
namespace {

/// The numbers that a file starts with. A missing file, or the word "max", gives none.
std::vector<long long> leading_numbers(const std::string& path) {
  std::ifstream file(path);
  std::vector<long long> numbers;
  for (long long number = 0; file >> number;) numbers.push_back(number);
  return numbers;
}

/// The folders of the process's cgroup and of those above it, under both cgroup versions.
std::vector<std::string> cgroup_folders(const std::string& controller) {
  std::vector<std::string> folders;
  std::ifstream membership("/proc/self/cgroup");
  for (std::string line; std::getline(membership, line);) {
    const std::size_t first = line.find(':');
    const std::size_t second = line.find(':', first + 1);
    if (second == std::string::npos) continue;
    const std::string controllers = line.substr(first + 1, second - first - 1);
    const bool is_named =
        ("," + controllers + ",").find("," + controller + ",") != std::string::npos;
    if (!controllers.empty() && !is_named) continue;
    const std::string mount = "/sys/fs/cgroup/" + controllers;
    for (std::string path = line.substr(second + 1); path.size() > 1;) {
      folders.push_back(mount + path);
      const std::size_t slash = path.rfind('/');
      path.resize(slash == std::string::npos ? 0 : slash);
    }
    folders.push_back(mount);
  }
  return folders;
}

}  // namespace

int usable_cores() {
  cpu_set_t mask;
  long long cores = sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask) : 1;
  for (const std::string& folder : cgroup_folders("cpu")) {
    auto quota = leading_numbers(folder + "/cpu.max");
    for (const char* file : {"/cpu.cfs_quota_us", "/cpu.cfs_period_us"}) {
      for (const long long number : leading_numbers(folder + file)) quota.push_back(number);
    }
    if (quota.size() == 2 && quota[0] > 0 && quota[1] > 0) {
      cores = std::min(cores, (quota[0] + quota[1] - 1) / quota[1]);
    }
  }
  return static_cast<int>(cores);
}

std::size_t usable_memory() {
  std::size_t bytes = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  for (const std::string& folder : cgroup_folders("memory")) {
    for (const char* file : {"/memory.max", "/memory.limit_in_bytes"}) {
      for (const std::size_t limit : leading_numbers(folder + file)) bytes = std::min(bytes, limit);
    }
  }
  // Stacks and allocator arenas take address space that is never touched.
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) == 0)
    bytes = std::min(bytes, address_space.rlim_cur / 2);
  return bytes;
}

void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}  // namespace arbopt
