// In rounds of growing work: weighted mini-buckets give the upper bound, samples from them the
// estimates, and mean field from the best assignment so far the lower bound.
#include "sums/bounded_sum.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "structure/greedy_order.hpp"
#include "structure/ordering.hpp"
#include "sums/importance_sampling.hpp"
#include "sums/mean_field.hpp"

namespace arbopt {
namespace {

constexpr Work kBoundOrderWork = 20'000'000;
constexpr double kFirstBoundWork = 100'000;
/// Larger mini-buckets gain more than further passes, until the memory is full.
constexpr int kBoundPasses = 3;
constexpr int kLastBoundPasses = 40;
/// In the work of forward passes: a whole round, and what must be left for samples and mean field.
constexpr double kPassesInRound = 12;
constexpr double kPassesLeftForRest = 8;
constexpr int kMeanFieldRounds = 30;
/// Passes end once they gain less than this share of the gap between the bounds.
constexpr double kLeastGapGain = 0.002;
/// So many effective samples are as good as the beliefs; so many more are enough.
constexpr double kSamplesLikeBeliefs = 10;
constexpr double kEnoughSamples = 10'000;
/// Mean field gives the marginals if fewer effective samples have found no more than it has.
constexpr double kConvincingSamples = 1000;
/// If a few samples lie this far below the lower bound, more are useless.
constexpr double kHopelessLog = 15;
constexpr std::uint64_t kFewSamples = 16;

/// Mini-buckets often lose less along the bushy tree of min-fill than along the narrowest order,
/// which tends to be a path. What min-fill has no time for follows `other`.
std::vector<int> min_fill_order(const Hypergraph& shape, std::span<const int> other, Rng& random,
                                Effort& effort) {
  constexpr std::size_t kLongestFillClique = 32;
  std::vector<double> bits;
  for (const int size : shape.sizes) bits.push_back(std::log2(size));
  std::vector<bool> is_placed(bits.size());
  const GreedyRule rule{.bit_limit = HUGE_VAL,
                        .work_limit = kBoundOrderWork + Work{20'000} * shape.variable_count()};
  std::vector<int> order =
      greedy_prefix(primal_graph(shape, kLongestFillClique), bits, is_placed, rule, random, effort);
  for (const int variable : order) is_placed[variable] = true;
  std::ranges::copy_if(other, std::back_inserter(order), [&](int v) { return !is_placed[v]; });
  return order;
}

class SumBounder {
 public:
  SumBounder(const FactorNetwork& network, const BoundedSumRequest& request,
             const Settings& settings, SumMonitor& monitor)
      : network_(network),
        request_(request),
        settings_(settings),
        monitor_(monitor),
        random_(settings.seed) {}

  /// For the Effort.
  bool spend(Work work) { return monitor_.spend(work) && effort_.spent() < request_.budget; }

  SumEstimate run() {
    note_upper(trivial_log_upper(network_));
    if (!is_zero()) unless_stopped([&] { run_rounds(); });
    if (is_zero()) return {.log_upper = -HUGE_VAL, .is_exact = true};
    if (known_.log_sum)
      known_.log_sum = std::clamp(*known_.log_sum, known_.log_lower, known_.log_upper);
    if (!known_.is_exact && has_missed() && !field_marginals_.empty())
      known_.marginals = std::move(field_marginals_);
    return std::move(known_);
  }

 private:
  bool is_zero() const { return known_.log_upper == -HUGE_VAL; }
  double work_left() const { return static_cast<double>(request_.budget - effort_.spent()); }
  bool has_missed() const {
    return known_.log_sum && sampled_log_sum_ < known_.log_lower &&
           effective_samples_ < kConvincingSamples;
  }
  void note_upper(double bound) {
    monitor_.report_upper(known_.log_upper = std::min(known_.log_upper, bound));
  }
  void note_lower(double bound) {
    monitor_.report_lower(known_.log_lower = std::max(known_.log_lower, bound));
  }
  bool is_worth_while(double gain) const {
    const double gap = known_.log_upper - known_.log_lower;
    return gain > kLeastGapGain * (std::isfinite(gap) ? gap : 1);
  }

  void run_rounds() {
    effort_.report();
    effort_.spend_or_throw(0);
    // Mean field holds the tables a second time, and beliefs about them.
    bytes_ = static_cast<double>(settings_.memory_bytes) - 3 * LogTree::bytes_for(network_);
    if (bytes_ <= 0) return;
    const Hypergraph shape = without_fixed_variables(hypergraph_of(network_));
    rival_order_ = request_.order;
    if (rival_order_.empty()) {
      OrderSearch search(shape, settings_.seed, effort_);
      search.improve(std::min(kBoundOrderWork, request_.budget / 16));
      rival_order_ = search.best().variables;
    }
    order_ = min_fill_order(shape, rival_order_, random_, effort_);
    effort_.spend_or_throw(0);
    tree_ = std::make_unique<LogTree>(network_, order_, effort_);
    PlanLadder ladder(bytes_, kFirstBoundWork);
    while (auto plan = ladder.next(tree_->tables, work_left() / kPassesInRound, effort_)) {
      const Work before = effort_.spent();
      const bool is_last = ladder.is_at_top();
      bound_from_above(*plan, is_last);
      if (is_zero() || known_.is_exact) return;
      const Work share = std::min((effort_.spent() - before) / (is_last ? 1 : 2),
                                  static_cast<Work>(work_left() / 2));
      ask_for_solution(share / 2);
      bound_from_below(ladder.most_cells(), share);
      if (!is_last) race_orders(ladder.most_cells());
    }
  }

  /// Changes to the other order if one pass along it gives a better bound.
  void race_orders(std::size_t most_cells) {
    const auto bound_along = [&](const LogTree& tree) {
      return trial_bound(tree.tables, most_cells, bytes_, {}, 0, effort_);
    };
    auto rival = std::make_unique<LogTree>(network_, rival_order_, effort_);
    const double to_beat = bound_along(*tree_);
    if (bound_along(*rival) >= to_beat) return;
    tree_ = std::move(rival);
    std::swap(order_, rival_order_);
  }

  void bound_from_above(const WeightedPlan& plan, bool is_last) {
    const Work before = effort_.spent();
    WeightedBuckets buckets(tree_->tables, plan, {}, effort_);
    const int passes = !plan.has_splits ? 1 : is_last ? kLastBoundPasses : kBoundPasses;
    const double earlier = known_.log_upper;
    double bound = HUGE_VAL;
    for (int pass = 0; pass < passes; ++pass) {
      const double last = std::exchange(bound, buckets.tighten());
      note_upper(bound + buckets.margin(tree_->magnitude));
      monitor_.count(Counter::table_cells, static_cast<std::uint64_t>(plan.cells));
      monitor_.count_peak(Counter::i_bound, plan.i_bound);
      if (is_zero()) return;
      if (!plan.has_splits && tree_->long_functions.item_count() == 0)
        return take_exact(buckets, bound);

      if (pass == 0 && beliefs_.empty()) sample(buckets, 0);  // for a first lower bound
      if (bound < last && !is_worth_while(last - bound)) break;
      if (pass + 1 >= kBoundPasses && work_left() < kPassesLeftForRest * plan.work) break;
    }
    // Larger mini-buckets may be grouped less well, and then their estimates are no better.
    if (!beliefs_.empty() && bound > earlier && !is_last) return;
    buckets.settle();
    buckets.backward();
    beliefs_ = old_numbers(buckets.beliefs());
    if (request_.wants_marginals && known_.marginals.empty()) known_.marginals = beliefs_;
    const Work work = is_last ? effort_.spent() : (effort_.spent() - before) / 3;
    sample(buckets, std::min(work, static_cast<Work>(work_left() / 3)));
  }

  void take_exact(WeightedBuckets& buckets, double log_sum) {
    note_lower(log_sum - buckets.margin(tree_->magnitude));
    known_.log_sum = log_sum;
    if (request_.wants_marginals) {
      buckets.backward();
      known_.marginals = old_numbers(buckets.beliefs());
    }
    known_.is_exact = true;
  }

  Distributions old_numbers(Distributions distributions) const {
    Distributions renumbered;
    for (const int number : tree_->tree.number)
      renumbered.push_back(std::move(distributions[number]));
    return renumbered;
  }

  void sample(const WeightedBuckets& buckets, Work work) {
    ImportanceSamples samples(*tree_);
    const Work end = effort_.spent() + work;
    const auto is_hopeless = [&] {
      return samples.count() >= kFewSamples && samples.effective_count() > 0 &&
             samples.log_sum() < known_.log_lower - kHopelessLog;
    };
    unless_stopped([&] {
      do {
        samples.draw(buckets, random_, effort_);
      } while (effort_.spent() < end && samples.effective_count() < kEnoughSamples &&
               !is_hopeless());
    });
    monitor_.count(Counter::samples, samples.count());
    const double effective = samples.effective_count();
    if (effective > 0) offer(tree_->tree.in_old_numbers(samples.best()));
    // A round that was cut short may know less than the one before.
    if (effort_.stopped() && effective < effective_samples_) return;
    effective_samples_ = effective;
    if (effective > 0) known_.log_sum = sampled_log_sum_ = samples.log_sum();
    if (!request_.wants_marginals) return;
    known_.marginals = beliefs_;
    const double trust = std::max(effective - 1, 0.0) / (effective + kSamplesLikeBeliefs);
    for (int variable = 0; variable < beliefs_.size() && trust > 0; ++variable) {
      std::vector<double>& shares = known_.marginals[variable];
      for (int value = 0; value < shares.size(); ++value)
        shares[value] =
            std::lerp(shares[value], samples.frequency(tree_->tree.number[variable], value), trust);
    }
  }

  void offer(Assignment solution) {
    const double product = log_product(network_, solution);
    if (product <= solution_product_) return;
    solution_product_ = product;
    solution_ = std::move(solution);
    note_lower(product - rounding_margin(tree_->tables.count(), tree_->magnitude));
  }

  void ask_for_solution(Work work) {
    effort_.spend_or_throw(0);
    if (!request_.find_assignment) return;
    if (Assignment found = request_.find_assignment(network_, work); !found.empty())
      offer(std::move(found));
    effort_.spend_or_throw(work);
  }

  void bound_from_below(std::size_t most_cells, Work work) {
    if (solution_.empty()) return;
    Assignment solution;
    Distributions beliefs;
    for (const int variable : tree_->tree.original) {
      solution.push_back(solution_[variable]);
      beliefs.push_back(beliefs_[variable]);
    }
    const Work end = effort_.spent() + work;
    std::optional<MeanField> field;
    for (std::size_t cells = most_cells; !field || field->plan().bytes > bytes_; cells /= 2) {
      if (cells == 0) return;
      field.emplace(*tree_, cells, beliefs, solution, effort_);
    }
    double last = -HUGE_VAL;
    for (int round = 0; round < kMeanFieldRounds && (round < 2 || effort_.spent() < end); ++round) {
      const double bound = field->improve();
      note_lower(bound);
      if (!is_worth_while(bound - std::exchange(last, bound))) break;
    }
    if (request_.wants_marginals && last >= known_.log_lower)
      field_marginals_ = old_numbers(field->marginals());
  }

  const FactorNetwork& network_;
  const BoundedSumRequest& request_;
  const Settings& settings_;
  SumMonitor& monitor_;
  Effort effort_{*this};
  Rng random_;
  double bytes_ = 0;  // for the messages
  std::vector<int> order_;
  std::vector<int> rival_order_;
  std::unique_ptr<LogTree> tree_;

  // In the network's numbers.
  Distributions beliefs_;
  Distributions field_marginals_;
  Assignment solution_;
  double solution_product_ = -HUGE_VAL;
  double effective_samples_ = 0;
  double sampled_log_sum_ = -HUGE_VAL;
  SumEstimate known_;
};

}  // namespace

double trivial_log_upper(const FactorNetwork& network) {
  double total = network.log_constant;
  double magnitude = std::abs(total);
  const auto add = [&](double term) { total += term, magnitude += std::abs(term); };
  for (const int size : network.sizes) add(std::log(size));
  const FactorTable* table = nullptr;
  double largest = 0;
  for (const Factor& function : network.functions) {
    if (std::exchange(table, function.table.get()) != function.table.get())
      largest = largest_log(function);
    add(largest);
  }
  const auto terms = static_cast<double>(network.sizes.size() + network.functions.size());
  return total == -HUGE_VAL ? total : total + rounding_margin(terms, magnitude);
}

SumEstimate bounded_sum(const FactorNetwork& network, const BoundedSumRequest& request,
                        const Settings& settings, SumMonitor& monitor) {
  return SumBounder(network, request, settings, monitor).run();
}

}  // namespace arbopt
