#include "formats/source.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

namespace arbopt::formats {
namespace {

class FileSource : public Source {
 public:
  // O_NONBLOCK, because opening a named pipe would otherwise wait for its writer without limit.
  FileSource(const std::string& path, const Budget& budget)
      : budget_(budget),
        descriptor_(path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)) {
    if (descriptor_ < 0) throw Error("cannot open: " + std::generic_category().message(errno));
    struct stat status {};
    if (fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) size_ = status.st_size;
  }
  FileSource(const FileSource&) = delete;
  FileSource& operator=(const FileSource&) = delete;
  ~FileSource() override { close(descriptor_); }

  std::size_t read(char* out, std::size_t capacity) override {
    while (true) {
      if (!size_) wait_for_bytes();
      const ssize_t count = ::read(descriptor_, out, capacity);
      if (count >= 0) return count;
      if (errno != EINTR && errno != EAGAIN) {
        throw Error("cannot read: " + std::generic_category().message(errno));
      }
    }
  }

  std::optional<std::int64_t> size() const override { return size_; }

 private:
  void wait_for_bytes() const {
    constexpr int kMilliseconds = 20;
    pollfd request{descriptor_, POLLIN, 0};
    while (poll(&request, 1, kMilliseconds) <= 0) budget_.check_stop();
  }

  const Budget& budget_;
  int descriptor_;
  std::optional<std::int64_t> size_;
};

class MemorySource : public Source {
 public:
  explicit MemorySource(std::string_view bytes) : bytes_(bytes) {}

  std::size_t read(char* out, std::size_t capacity) override {
    const std::size_t count = bytes_.copy(out, capacity, position_);
    position_ += count;
    return count;
  }

  std::optional<std::int64_t> size() const override { return bytes_.size(); }

 private:
  std::string_view bytes_;
  std::size_t position_ = 0;
};

}  // namespace

std::unique_ptr<Source> open_file(const std::string& path, const Budget& budget) {
  return std::make_unique<FileSource>(path, budget);
}

std::unique_ptr<Source> open_bytes(std::string_view bytes) {
  return std::make_unique<MemorySource>(bytes);
}

}  // namespace arbopt::formats
