#pragma once

#include <stdexcept>

namespace arbopt {

/// A fault in the caller's model, file or options. The message names the cause and, for a file,
/// the file and line. Any other exception from the library is a failure of its own.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace arbopt
