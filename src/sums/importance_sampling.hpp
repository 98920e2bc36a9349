// Estimates by importance sampling from weighted mini-buckets (Liu, Fisher and Ihler, 2015). Each
// variable is drawn from the mixture of its mini-buckets' beliefs, given the variables above it,
// so that no sample weighs more than the upper bound.
#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "sums/weighted_buckets.hpp"
#include "util/random.hpp"

namespace arbopt {

/// Variables are in the numbers of the tree.
class ImportanceSamples {
 public:
  explicit ImportanceSamples(const LogTree& tree);

  /// After a forward pass. Adds one sample, or throws Stopped and adds none.
  void draw(const WeightedBuckets& buckets, Rng& random, Effort& effort);

  std::uint64_t count() const { return count_; }
  /// As how many samples of the true distribution they count; 0 if all were dead ends.
  double effective_count() const { return total_ > 0 ? total_ * total_ / squares_ : 0; }
  double log_sum() const { return log_unit_ + std::log(total_ / static_cast<double>(count_)); }
  double frequency(int variable, int value) const { return by_value_[variable][value] / total_; }
  /// The sample with the largest product, or empty.
  const Assignment& best() const { return best_; }

 private:
  double draw_value(int variable, const WeightedBuckets& buckets, Rng& random);
  void add(double log_weight);

  const LogTree& tree_;
  Assignment sample_;
  Assignment best_;
  double best_log_product_ = -HUGE_VAL;
  std::uint64_t count_ = 0;
  double log_unit_ = -HUGE_VAL;  // of the weights below
  double total_ = 0;
  double squares_ = 0;
  std::vector<std::vector<double>> by_value_;
  std::vector<double> mixture_;
  std::vector<double> part_;
};

}  // namespace arbopt
