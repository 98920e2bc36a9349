#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "arbopt/rank.hpp"
#include "run/settings.hpp"

namespace arbopt {

/// What a Ranking is, whatever its algebra.
class RankedList {
 public:
  static std::unique_ptr<RankedList> create(Model model, const Options& options,
                                            const RankOptions& wanted, const Tuning& tuning);
  virtual ~RankedList() = default;

  virtual std::optional<Solution> next() = 0;
  virtual bool is_exhausted() = 0;
  virtual Result result() const = 0;
};

/// By variable, whether it tells solutions apart.
std::vector<bool> kept_variables(int count, const RankOptions& wanted);
/// See RankOptions::within.
bool is_within(const Objective& other, const Objective& best, double delta);
void add_statistics(const Result& part, Result& whole);

}  // namespace arbopt
