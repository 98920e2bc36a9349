#include "sums/plan_sum.hpp"

#include <algorithm>
#include <utility>

namespace arbopt {
namespace {

/// Nobody waits for more cells than 2 to the power of this, and their bytes still fit a word.
constexpr double kMostSumBits = 52;
/// No joined cell takes less work.
constexpr double kLeastCellWork = 0.25;
/// Tables that take no more than this gain nothing from a cutset.
constexpr double kCachedArenaBytes = 4 << 20;
/// Lists this short may pass a tiny limit: the program itself is larger.
constexpr double kNegligibleListBytes = 1 << 20;
/// A cutset that is not needed is looked for only if the sum costs so many times one more plan.
constexpr double kWorkPerPlanning = 20;
/// Such a cutset grows until this many attempts in a row have gained nothing.
constexpr int kMostFruitlessCuts = 2;
/// Each time that a cutset has to grow, this share of the sum's work goes to an order for the rest.
constexpr double kReorderingShare = 0.03;
constexpr double kMostReorderingWork = 1e9;
/// A step takes as long to set up as to join so many cells.
constexpr double kCellsPerStep = 2000;
/// A case costs a little, in bits of work for each bit, even if every large step shrinks with it.
constexpr double kLeastCaseLoss = 0.03;

/// Picks variables one by one, in the tree's numbers. It reckons the work by the first pass, which
/// the second mirrors.
class CutChooser {
 public:
  explicit CutChooser(const SumProgram& program)
      : schedule_(program.steps.schedule),
        steps_(program.steps.first_pass),
        sizes_(program.tree.shape.sizes),
        cases_(program.cases) {
    for (const SumPhase phase : program.steps.phases) varies_.push_back(phase != SumPhase::once);
  }

  /// The variable that shrinks the largest tables most for the work that it adds, or -1.
  int best() const {
    const std::vector<double> gains = shrinkages();
    const std::vector<double> losses = slowdowns();
    std::pair<double, int> best{0, -1};
    for (int variable = 0; variable < sizes_.size(); ++variable) {
      if (!(gains[variable] > 0)) continue;
      const double loss = losses[variable] + kLeastCaseLoss * std::log(sizes_[variable]);
      best = std::max(best, {gains[variable] / loss, variable});
    }
    return best.second;
  }

  /// Returns its bits.
  double cut(int variable) {
    for (int table = 0; table < schedule_.message_of(steps_); ++table) {
      if (std::ranges::binary_search(schedule_.scopes[table], variable)) varies_[table] = true;
    }
    for (int step = 0; step < steps_; ++step) {
      for (const int input : schedule_.inputs[step]) {
        if (varies_[input]) varies_[schedule_.message_of(step)] = true;
      }
    }
    cases_ *= sizes_[variable];
    return std::log2(std::exchange(sizes_[variable], 1));
  }

 private:
  double cells_of(std::span<const int> scope) const {
    return static_cast<double>(cell_count(scope, sizes_));
  }

  // These two give the logarithm of a factor, for each variable.

  /// The peak is mostly the largest few tables, so each weighs its cells to the power of 1.5.
  std::vector<double> shrinkages() const {
    std::vector<double> weights(sizes_.size());
    double all = 0;
    for (int table = 0; table < schedule_.scopes.size(); ++table) {
      const double weight = std::pow(cells_of(schedule_.scopes[table]), 1.5);
      for (const int variable : schedule_.scopes[table]) weights[variable] += weight;
      all += weight;
    }
    for (int v = 0; v < sizes_.size(); ++v) {
      weights[v] = -std::log1p(-weights[v] / all * (1 - std::pow(sizes_[v], -1.5)));
    }
    return weights;
  }

  /// A step with the variable shrinks as the cases grow. Any other is repeated for its values, if
  /// it is above the variable or varies already.
  std::vector<double> slowdowns() const {
    std::vector<double> added(sizes_.size());
    std::vector<double> fixed_above(schedule_.scopes.size());
    double fixed = 0;
    double varying = 0;
    for (int step = steps_ - 1; step >= 0; --step) {
      const int message = schedule_.message_of(step);
      const auto eliminated = schedule_.eliminated[step];
      const double cells = cells_of(schedule_.scopes[message]) * cells_of(eliminated);
      const bool varies = varies_[message];
      (varies ? varying : fixed) += cells + kCellsPerStep;
      for (const int input : schedule_.inputs[step]) {
        fixed_above[input] = fixed_above[message] + (varies ? 0 : cells + kCellsPerStep);
      }
      for (const int v : eliminated) added[v] += fixed_above[message] * (cases_ * sizes_[v] - 1);
      for (const auto variables : {schedule_.scopes[message], eliminated}) {
        for (const int v : variables) {
          added[v] += varies ? -cells * cases_ * (sizes_[v] - 1)
                             : cells * (cases_ - 1) + kCellsPerStep * (cases_ * sizes_[v] - 1);
        }
      }
    }
    for (int v = 0; v < sizes_.size(); ++v) {
      const double more = added[v] + varying * cases_ * (sizes_[v] - 1);
      added[v] = std::log1p(std::max(more, 0.0) / (fixed + varying * cases_));
    }
    return added;
  }

  const Schedule& schedule_;
  int steps_;
  std::vector<int> sizes_;
  double cases_;
  std::vector<bool> varies_;  // by table
};

/// Variables of at least so many bits in all, or as many as are left.
std::vector<int> choose_cut(const SumProgram& program, double bits, Effort& effort) {
  const Lists& scopes = program.steps.schedule.scopes;
  CutChooser chooser(program);
  std::vector<int> chosen;
  while (bits > 0 &&
         effort.spend(Work{100} * scopes.size() + 8 * static_cast<Work>(scopes.item_count()))) {
    const int variable = chooser.best();
    if (variable < 0) break;
    chosen.push_back(program.tree.original[variable]);
    bits -= chooser.cut(variable);
  }
  return chosen;
}

std::vector<int> order_without(Hypergraph shape, std::span<const int> cutset,
                               std::vector<int> order, Work budget, Effort& effort) {
  for (const int variable : cutset) shape.sizes[variable] = 1;
  const Hypergraph rest = without_fixed_variables(shape);
  OrderSearch orders(rest, cutset.size(), effort, std::move(order));
  orders.improve(budget);
  return orders.best().variables;
}

}  // namespace

std::optional<SumProgram> plan_sum(const Hypergraph& shape, const Ordering& ordering,
                                   bool wants_marginals, SumLimits limits, Effort& effort) {
  if (ordering.cell_bits > kMostSumBits) return {};
  if (kLeastCellWork * std::exp2(ordering.cell_bits) > limits.work) return {};
  std::optional<SumProgram> best;
  std::vector<int> cutset;
  std::vector<int> order = ordering.variables;
  for (int fruitless = 0; fruitless < kMostFruitlessCuts;) {
    const Work before = effort.spent();
    SumProgram program(shape, order, cutset, wants_marginals, effort);
    const auto planning = static_cast<double>(effort.spent() - before);
    if (effort.stopped()) return {};
    const auto arena = static_cast<double>(program.arena_bytes);
    const double lists = program.bytes - arena;
    const double room =
        limits.bytes - (lists < kNegligibleListBytes ? std::min(lists, limits.bytes / 2) : lists);
    if (room <= 0) break;
    const bool fits = arena <= room;
    const bool is_last =
        fits && (arena <= kCachedArenaBytes || program.work < kWorkPerPlanning * planning);
    const double bits =
        fits ? std::log2(arena / kCachedArenaBytes) / 4 : std::log2(arena / room) / 2;
    const std::vector<int> cut = is_last ? std::vector<int>() : choose_cut(program, bits, effort);
    cutset.insert(cutset.end(), cut.begin(), cut.end());
    if (!fits && limits.may_reorder) {
      const double work = kReorderingShare * std::min(program.work, limits.work / 2);
      order = order_without(shape, cutset, std::move(order),
                            static_cast<Work>(std::min(work, kMostReorderingWork)), effort);
    }
    if (fits && (!best || program.work < best->work)) {
      best = std::move(program);
      fruitless = 0;
    } else if (best || program.work > limits.work) {
      ++fruitless;
    }
    if (cut.empty()) break;
  }
  if (effort.stopped() || (best && best->work > limits.work)) return {};
  return best;
}

}  // namespace arbopt
