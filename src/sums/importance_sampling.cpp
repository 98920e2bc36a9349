#include "sums/importance_sampling.hpp"

#include <algorithm>
#include <numeric>

namespace arbopt {

ImportanceSamples::ImportanceSamples(const LogTree& tree)
    : tree_(tree), sample_(tree.tables.sizes.size()) {
  for (const int size : tree.tables.sizes) by_value_.emplace_back(size);
}

// Returns the probability of the value that it has drawn, or 0 at a dead end.
double ImportanceSamples::draw_value(int variable, const WeightedBuckets& buckets, Rng& random) {
  const int size = tree_.tables.sizes[variable];
  // A value that any one part rules out is marked by -infinity.
  mixture_.assign(size, 0);
  for (const int step : buckets.plan().steps[variable]) {
    const double weight = buckets.weight(step);
    part_.assign(size, 0);
    buckets.add_inputs(step, sample_, part_);
    for (int value = 0; value < size; ++value) {
      if (part_[value] == -HUGE_VAL) mixture_[value] = -HUGE_VAL;
      part_[value] /= weight;
    }
    if (!normalise_logs(part_)) return 0;
    for (int value = 0; value < size; ++value) mixture_[value] += weight * part_[value];
  }
  for (const int function : tree_.long_functions[variable]) {
    for (int& value = sample_[variable] = 0; value < size; ++value) {
      if (tree_.shortfall(function, sample_) == HUGE_VAL) mixture_[value] = -HUGE_VAL;
    }
  }
  double total = 0;
  for (double& chance : mixture_) total += chance = std::max(chance, 0.0);
  if (total == 0) return 0;
  double left = random.fraction() * total;
  for (int value = 0; value < size && left >= 0; ++value) {
    if (mixture_[value] > 0) sample_[variable] = value;
    left -= mixture_[value];
  }
  return mixture_[sample_[variable]] / total;
}

void ImportanceSamples::draw(const WeightedBuckets& buckets, Rng& random, Effort& effort) {
  const LogTables& tables = tree_.tables;
  double log_chance = 0;
  double product = tables.log_constant;
  for (int variable = 0; variable < sample_.size() && product > -HUGE_VAL; ++variable) {
    const auto long_functions = tree_.long_functions[variable];
    const Work per_value =
        10 * std::ssize(buckets.plan().steps[variable]) + 200 * std::ssize(long_functions);
    effort.spend_or_throw(40 + per_value * tables.sizes[variable]);
    const double chance = draw_value(variable, buckets, random);
    if (chance == 0) {
      ++count_;
      return;
    }
    log_chance += std::log(chance);
    for (const int function : long_functions) product -= tree_.shortfall(function, sample_);
  }
  effort.spend_or_throw(4 * static_cast<Work>(tables.scopes.item_count()));
  for (int table = 0; table < tables.count(); ++table)
    product += tables.cells[table][cell_index(tables.scopes[table], tables.sizes, sample_)];
  ++count_;
  if (product == -HUGE_VAL) return;
  add(product - log_chance);
  if (product > best_log_product_) best_log_product_ = product, best_ = sample_;
}

void ImportanceSamples::add(double log_weight) {
  if (log_weight > log_unit_) {
    const double scale = std::exp(log_unit_ - log_weight);
    log_unit_ = log_weight;
    total_ *= scale;
    squares_ *= scale * scale;
    for (std::vector<double>& weights : by_value_) {
      for (double& weight : weights) weight *= scale;
    }
  }
  const double weight = std::exp(log_weight - log_unit_);
  total_ += weight;
  squares_ += weight * weight;
  for (int variable = 0; variable < sample_.size(); ++variable)
    by_value_[variable][sample_[variable]] += weight;
}

}  // namespace arbopt
