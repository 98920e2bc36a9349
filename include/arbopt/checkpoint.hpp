#pragma once

#include <string>

#include "arbopt/solve.hpp"

namespace arbopt {

/// Where a long proof keeps its state. See docs/long-proofs.md.
struct Checkpointing {
  std::string path;
  double every_seconds = 60;
  /// Go on from the file, if there is one. Otherwise a file that is already there is an Error.
  bool resume = false;
};

/// Solves with Method::automatic or Method::hbfs, and replaces the file at each interval and at the
/// end. A damaged file, or one from another problem, is an Error and stays as it is.
Result solve(const Model& model, const Options& options, const Checkpointing& checkpointing);

}  // namespace arbopt
