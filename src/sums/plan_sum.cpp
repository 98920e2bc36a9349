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
/// A case costs a little, in bits of work for each bit, even if every large step shrinks with it.
constexpr double kLeastCaseLoss = 0.03;

/// Variables of at least so many bits in all, in the tree's numbers, each the one that shrinks the
/// largest tables most for the work that it adds. Empty if there are none left.
std::vector<int> choose_cut(const SumProgram& program, double bits, Effort& effort) {
  const Schedule& schedule = program.steps.schedule;
  std::vector<int> sizes = program.tree.shape.sizes;
  std::vector<int> chosen;
  while (bits > 0 && effort.spend(8 * static_cast<Work>(schedule.scopes.item_count()))) {
    // Of the tables and steps that have each variable; the last is of all.
    std::vector<double> bulk(sizes.size() + 1);
    std::vector<double> work(sizes.size() + 1);
    for (int table = 0; table < schedule.scopes.size(); ++table) {
      const int step = table - schedule.function_count();
      const auto eliminated = step < 0 ? std::span<const int>() : schedule.eliminated[step];
      const auto cells = static_cast<double>(cell_count(schedule.scopes[table], sizes));
      const double joined = cells * static_cast<double>(cell_count(eliminated, sizes));
      const double weight = cells * std::sqrt(cells);  // the peak is mostly the largest few
      for (const int variable : schedule.scopes[table]) {
        bulk[variable] += weight;
        work[variable] += joined;
      }
      for (const int variable : eliminated) work[variable] += joined;
      bulk.back() += weight;
      work.back() += joined;
    }
    std::pair<double, int> best{0, -1};
    for (int variable = 0; variable < sizes.size(); ++variable) {
      if (sizes[variable] == 1 || bulk[variable] == 0) continue;
      const double size = sizes[variable];
      const double gain = -std::log1p(-bulk[variable] / bulk.back() * (1 - std::pow(size, -1.5)));
      const double loss = std::log(std::lerp(size, 1.0, work[variable] / work.back()));
      best = std::max(best, {gain / (loss + kLeastCaseLoss * std::log(size)), variable});
    }
    if (best.second < 0) break;
    chosen.push_back(best.second);
    bits -= std::log2(std::exchange(sizes[best.second], 1));
  }
  return chosen;
}

}  // namespace

std::optional<SumProgram> plan_sum(const Hypergraph& shape, const Ordering& ordering,
                                   bool wants_marginals, SumLimits limits, Effort& effort) {
  if (ordering.cell_bits > kMostSumBits) return {};
  if (kLeastCellWork * std::exp2(ordering.cell_bits) > limits.work) return {};
  std::optional<SumProgram> best;
  std::vector<int> cutset;
  for (int fruitless = 0; fruitless < kMostFruitlessCuts;) {
    const Work before = effort.spent();
    SumProgram program(shape, ordering.variables, cutset, wants_marginals, effort);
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
    for (const int variable : cut) cutset.push_back(program.tree.original[variable]);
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
