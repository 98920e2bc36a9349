#include "sums/pruned_marginals.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sums/simplify_sum.hpp"

namespace arbopt {
namespace {

/// Most networks have a few variables to sum out. One that loses less than this is not barren.
constexpr double kLeastPrunedShare = 0.05;
/// No one sum may take more of what is left.
constexpr double kShareOfOneSum = 0.25;
/// The pace of the sums counts once they have had this share of the budget.
constexpr double kShareToJudgePace = 0.1;
/// More variables are taken at a time while their sum costs no more than this many prunings.
constexpr double kCheapSumRatio = 8;

/// By variable of the network that was simplified; empty for those that were summed out.
std::optional<ExactSum> sum_of_pruned(const SimplifiedSum& pruned, double work, double& unheard,
                                      const PartSummer& summer) {
  if (pruned.network.log_constant == -HUGE_VAL) return ExactSum{.is_complete = true};
  SumPart part = joined(split_sum(pruned.network, {}));
  part.network.log_constant = pruned.network.log_constant;
  std::optional<ExactSum> sum = summer(part, work, unheard);
  if (!sum || sum->log_sum == -HUGE_VAL) return sum;
  std::vector<std::vector<double>> marginals(pruned.network.sizes.size(), {1.0});
  for (std::size_t i = 0; i < part.variables.size(); ++i) {
    marginals[part.variables[i]] = std::move(sum->marginals[i]);
  }
  sum->marginals = pruned.lift(std::move(marginals));
  return sum;
}

}  // namespace

ExactSum sum_by_pruning(const FactorNetwork& network, double budget, std::size_t room,
                        const PartSummer& summer, Effort& effort) {
  const Work start = effort.spent();
  double unheard = 0;
  const auto spent = [&] { return unheard + static_cast<double>(effort.spent() - start); };
  const SimplifiedSum core = simplify_sum(network, SumReductions::for_sum, room, effort);
  if (static_cast<double>(core.summed_out.size()) < kLeastPrunedShare * network.variable_count())
    return {};
  std::optional<ExactSum> whole = sum_of_pruned(core, kShareOfOneSum * budget, unheard, summer);
  if (!whole || whole->log_sum == -HUGE_VAL) return whole.value_or(ExactSum());

  // Leaves are summed out first, and have the most ancestors.
  std::vector<int> wanted = core.summed_out;
  for (const SimplifiedSum::Change& change : core.changes) wanted.push_back(change.variable);
  const auto is_known = [&](int variable) { return !whole->marginals[variable].empty(); };
  std::erase_if(wanted, is_known);
  const auto at_first = static_cast<double>(wanted.size());
  std::size_t batch = 1;
  for (; !wanted.empty(); std::erase_if(wanted, is_known)) {
    const double before = spent();
    const double share_done = 1 - static_cast<double>(wanted.size()) / at_first;
    if (before > std::max(share_done, kShareToJudgePace) * budget) return {false, whole->log_sum};
    batch = std::min(batch, wanted.size());
    std::vector<bool> is_kept(network.sizes.size());
    for (std::size_t i = 0; i < batch; ++i) is_kept[wanted[i]] = true;
    const SimplifiedSum pruned =
        simplify_sum(network, SumReductions::for_sum, room, effort, std::move(is_kept));
    const double cheap = kCheapSumRatio * (spent() - before);
    const double allowed =
        std::min(kShareOfOneSum * (budget - spent()), batch > 1 ? 2 * cheap : HUGE_VAL);
    std::optional<ExactSum> sum = sum_of_pruned(pruned, allowed, unheard, summer);
    if (!sum && (batch == 1 || effort.stopped())) return {false, whole->log_sum};
    batch = sum && spent() - before <= cheap ? batch + (batch + 1) / 2 : (batch + 1) / 2;
    if (!sum) continue;
    for (const int variable : wanted)
      whole->marginals[variable] = std::move(sum->marginals[variable]);
  }
  return *std::move(whole);
}

}  // namespace arbopt
