// In rounds of growing work: weighted mini-buckets give the upper bound, samples from them the
// estimates, and mean field from the best assignment so far the lower bound.
#include "sums/bounded_sum.hpp"

#include <algorithm>
#include <utility>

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
    return std::move(known_);
  }

 private:
  bool is_zero() const { return known_.log_upper == -HUGE_VAL; }
  double work_left() const { return static_cast<double>(request_.budget - effort_.spent()); }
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
    std::vector<int> order = request_.order;
    if (order.empty()) {
      const Hypergraph shape = without_fixed_variables(hypergraph_of(network_));
      OrderSearch search(shape, settings_.seed, effort_);
      search.improve(std::min(kBoundOrderWork, request_.budget / 16));
      order = search.best().variables;
    }
    effort_.spend_or_throw(0);
    tree_.emplace(network_, order, effort_);
    PlanLadder ladder(tree_->tables, bytes_, kFirstBoundWork);
    while (std::optional<WeightedPlan> plan = ladder.next(effort_, work_left() / kPassesInRound)) {
      const Work before = effort_.spent();
      bound_from_above(*plan, ladder.is_at_top());
      if (is_zero() || known_.is_exact) return;
      const Work share = (effort_.spent() - before) / 2;
      plan.reset();
      ask_for_solution(share / 2);
      bound_from_below(ladder.most_cells(), ladder.is_at_top() ? 2 * share : share);
    }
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
      if (bound < last && !is_worth_while(last - bound)) break;
      if (pass + 1 >= kBoundPasses && work_left() < kPassesLeftForRest * plan.work) break;
    }
    // Larger mini-buckets may be grouped less well, and then their estimates are no better.
    if (!beliefs_.empty() && bound > earlier && !is_last) return;
    buckets.settle();
    buckets.backward();
    take_beliefs(buckets);
    if (request_.wants_marginals && known_.marginals.empty())
      known_.marginals = old_numbers(beliefs_);
    const Work work = is_last ? effort_.spent() : (effort_.spent() - before) / 3;
    sample(buckets, std::min(work, static_cast<Work>(work_left() / 3)));
  }

  void take_exact(WeightedBuckets& buckets, double log_sum) {
    note_lower(log_sum - buckets.margin(tree_->magnitude));
    known_.log_sum = log_sum;
    if (request_.wants_marginals) {
      buckets.backward();
      take_beliefs(buckets);
      known_.marginals = old_numbers(beliefs_);
    }
    known_.is_exact = true;
  }

  void take_beliefs(WeightedBuckets& buckets) {
    beliefs_.resize(network_.variable_count());
    for (int variable = 0; variable < beliefs_.size(); ++variable) {
      std::vector<double>& belief = beliefs_[variable];
      buckets.belief_of_variable(variable, belief);
      if (!normalise_logs(belief)) return note_upper(-HUGE_VAL);
    }
  }

  Distributions old_numbers(const Distributions& distributions) const {
    Distributions renumbered;
    for (const int number : tree_->tree.number) renumbered.push_back(distributions[number]);
    return renumbered;
  }

  void sample(const WeightedBuckets& buckets, Work work) {
    if (is_zero()) return;
    ImportanceSamples samples(*tree_);
    const Work last = effort_.spent() + work;
    unless_stopped([&] {
      while (effort_.spent() < last && samples.effective_count() < kEnoughSamples)
        samples.draw(buckets, random_, effort_);
    });
    monitor_.count(Counter::samples, samples.count());
    const double effective = samples.effective_count();
    if (effective > 0) offer(tree_->tree.in_old_numbers(samples.best()));
    // A round that was cut short may know less than the one before.
    if (effort_.stopped() && effective < effective_samples_) return;
    effective_samples_ = effective;
    if (effective > 0) known_.log_sum = samples.log_sum();
    if (!request_.wants_marginals) return;
    const double trust = std::max(effective - 1, 0.0) / (effective + kSamplesLikeBeliefs);
    Distributions blend = beliefs_;
    for (int variable = 0; variable < blend.size() && trust > 0; ++variable) {
      for (int value = 0; value < blend[variable].size(); ++value)
        blend[variable][value] +=
            trust * (samples.frequency(variable, value) - blend[variable][value]);
    }
    known_.marginals = old_numbers(blend);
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
    for (const int variable : tree_->tree.original) solution.push_back(solution_[variable]);
    const Work end = effort_.spent() + work;
    std::optional<MeanField> field;
    for (std::size_t cells = most_cells; !field || field->plan().bytes > bytes_; cells /= 2) {
      if (cells == 0) return;
      field.emplace(*tree_, cells, beliefs_, solution, effort_);
    }
    double last = -HUGE_VAL;
    for (int round = 0; round < kMeanFieldRounds && (round < 2 || effort_.spent() < end); ++round) {
      const double bound = field->improve();
      note_lower(bound);
      if (!is_worth_while(bound - std::exchange(last, bound))) break;
    }
  }

  const FactorNetwork& network_;
  const BoundedSumRequest& request_;
  const Settings& settings_;
  SumMonitor& monitor_;
  Effort effort_{*this};
  Rng random_;
  double bytes_ = 0;  // for the messages
  std::optional<LogTree> tree_;
  Distributions beliefs_;  // in the tree's numbers
  Assignment solution_;    // in the network's
  double solution_product_ = -HUGE_VAL;
  double effective_samples_ = 0;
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
