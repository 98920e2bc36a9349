// A file is replaced by writing a temporary file beside it, forcing that to disk, and renaming it.
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <system_error>
#include <utility>

#include "arbopt/io.hpp"
#include "formats/codecs.hpp"

namespace arbopt {
namespace {

[[noreturn]] void cannot_write(const std::string& path, int code = errno) {
  throw Error(fmt::format("{}: cannot write: {}", path, std::generic_category().message(code)));
}

std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

/// Where the content goes.
struct Target {
  std::string path;       // with links followed, so that they stay links
  bool in_place = false;  // a device, a pipe or an open descriptor, which renaming would not reach
  std::optional<mode_t> mode;  // of the file that is there now
};

Target find_target(const std::string& path) {
  constexpr int kMaxLinks = 40;
  if (path.empty()) throw Error("the name of the output file is empty");
  Target target{path};
  struct stat status {};
  if (stat(path.c_str(), &status) == 0) {
    if (S_ISDIR(status.st_mode)) cannot_write(path, EISDIR);
    if (access(path.c_str(), W_OK) != 0) cannot_write(path);
    target.in_place = !S_ISREG(status.st_mode);
    target.mode = status.st_mode & ACCESSPERMS;
  } else if (errno != ENOENT) {
    cannot_write(path);
  }
  char link[PATH_MAX];
  for (int i = 0; i < kMaxLinks && !target.in_place; ++i) {
    const ssize_t size = readlink(target.path.c_str(), link, sizeof link);
    if (size <= 0) break;
    target.in_place = target.path.starts_with("/dev/fd/") || target.path.starts_with("/proc/");
    target.path = (link[0] == '/' ? "" : folder_of(target.path)).append(link, size);
  }
  return target;
}

/// An open file. Errors name `shown`, the path that the user gave.
class OutputFile {
 public:
  explicit OutputFile(std::string shown) : shown_(std::move(shown)) {}
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile() {
    if (descriptor_ >= 0) ::close(descriptor_);
    if (!temporary_.empty()) unlink(temporary_.c_str());
  }

  void open_in_place() {
    descriptor_ = open(shown_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
    check(descriptor_);
  }

  void open_beside(const Target& target) {
    for (int attempt = 0; descriptor_ < 0; ++attempt) {
      std::string name = fmt::format("{}.arbopt-{}-{}", folder_of(target.path), getpid(), attempt);
      descriptor_ = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                         target.mode.value_or(DEFFILEMODE));
      if (descriptor_ >= 0) {
        temporary_ = std::move(name);
      } else if (errno != EEXIST) {
        cannot_write(shown_);
      }
    }
    if (target.mode) fchmod(descriptor_, *target.mode);  // some file systems have no modes
  }

  void write(std::string_view content) {
    while (!content.empty()) {
      const ssize_t count = ::write(descriptor_, content.data(), content.size());
      if (count < 0 && errno == EINTR) continue;
      check(count);
      content.remove_prefix(count);
    }
  }

  void close() { check(::close(std::exchange(descriptor_, -1))); }

  void replace(const Target& target) {
    check(fsync(descriptor_));
    close();
    check(rename(temporary_.c_str(), target.path.c_str()));
    temporary_.clear();
  }

 private:
  void check(ssize_t outcome) const {
    if (outcome < 0) cannot_write(shown_);
  }

  std::string shown_;
  std::string temporary_;
  int descriptor_ = -1;
};

}  // namespace

void write_file(const std::string& path, std::string_view content) {
  const Target target = find_target(path);
  std::string packed;
  if (const formats::Compression* compression = formats::compression_of_path(path)) {
    packed = compression->compress(content);
    content = packed;
  }
  OutputFile file(path);
  if (target.in_place) {
    file.open_in_place();
    file.write(content);
    file.close();
  } else {
    file.open_beside(target);
    file.write(content);
    file.replace(target);
  }
}

void check_writable(const std::string& path) {
  const Target target = find_target(path);
  if (!target.in_place) OutputFile(path).open_beside(target);
}

}  // namespace arbopt
