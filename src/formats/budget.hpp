#pragma once

#include <chrono>
#include <cstddef>

#include "arbopt/io.hpp"

namespace arbopt::formats {

/// The time and memory that one reading may take.
class Budget {
 public:
  explicit Budget(ReadOptions options) : options_(std::move(options)) {}

  /// A home for the model being read, which ReadStopped takes along.
  Model& keep(Model model) { return *(model_ = std::make_shared<Model>(std::move(model))); }
  /// Throws ReadStopped after the time limit or an interrupt.
  void check_stop() const;
  /// Call before allocating. Throws Error beyond the memory limit, and now and then checks the
  /// time.
  void charge(std::size_t bytes);
  void refund(std::size_t bytes) { used_ -= bytes; }

 private:
  ReadOptions options_;
  std::shared_ptr<Model> model_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::size_t used_ = 0;
  std::size_t unchecked_ = 0;
};

}  // namespace arbopt::formats
