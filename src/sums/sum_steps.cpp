#include "sums/sum_steps.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <queue>
#include <utility>

namespace arbopt {
namespace {

/// Below this many joined cells, one more step costs more than it can save.
constexpr std::size_t kCellsWorthSteps = 1 << 12;
/// A table is small beside a bucket that has this many times its cells.
constexpr std::size_t kSmallTableRatio = 16;
/// The ranges of all inputs must fit one double, and each message among them costs the second pass
/// a step that reads all the others.
constexpr int kMostStepInputs = 8;
constexpr int kMostStepMessages = 3;
/// Marginals are read from a bucket in groups, whose joint table stays in the cache.
constexpr std::size_t kJointMarginalCells = 1 << 11;

class SumStepLister {
 public:
  SumStepLister(const BucketTree& tree, bool wants_marginals, Effort& effort)
      : sizes_(tree.shape.sizes),
        wants_marginals_(wants_marginals),
        effort_(effort),
        schedule_{.scopes = tree.shape.scopes},
        needs_outside_(tree.shape.scopes.size(), false),
        marginal_tables_(sizes_.size(), -1) {}

  SumSteps list() && {
    list_first_pass();
    const int first_pass = schedule_.step_count();
    if (wants_marginals_ && !effort_.stopped()) list_second_pass();
    return {std::move(schedule_), first_pass, std::move(marginal_tables_)};
  }

 private:
  std::size_t cells_of(int table) const { return cell_count(schedule_.scopes[table], sizes_); }

  std::vector<int> variables_of(std::span<const int> tables) {
    std::vector<int> variables;
    for (const int table : tables) {
      merged_.clear();
      std::ranges::set_union(variables, schedule_.scopes[table], std::back_inserter(merged_));
      variables = merged_;
    }
    return variables;
  }

  /// Returns the result. `variables` are all those of the inputs.
  int add_step(std::span<const int> inputs, std::span<const int> variables,
               std::span<const int> kept) {
    merged_.clear();
    std::ranges::set_difference(variables, kept, std::back_inserter(merged_));
    const auto has_message = [&](int table) { return needs_outside_[table]; };
    needs_outside_.push_back(!merged_.empty() || std::ranges::any_of(inputs, has_message));
    schedule_.inputs.push_back(inputs);
    schedule_.eliminated.push_back(merged_);
    schedule_.scopes.push_back(kept);
    effort_.spend(200 + 20 * std::ssize(inputs) + 5 * std::ssize(variables));
    return schedule_.scopes.size() - 1;
  }

  void list_first_pass() {
    std::vector<std::vector<int>> buckets(sizes_.size());
    const auto file = [&](int table) {
      const auto scope = schedule_.scopes[table];
      if (!scope.empty()) buckets[scope.back()].push_back(table);
    };
    for (int table = 0; table < schedule_.scopes.size(); ++table) file(table);
    for (auto bucket = buckets.rbegin(); bucket != buckets.rend() && !effort_.stopped(); ++bucket) {
      if (!bucket->empty()) file(add_product(std::move(*bucket), 1));
    }
  }

  /// Multiplies the inputs, in several steps where that is cheaper, and eliminates so many of the
  /// last variables.
  int add_product(std::vector<int> inputs, std::size_t eliminated) {
    const std::vector<int> variables = variables_of(inputs);
    const std::size_t cells = cell_count(variables, sizes_);
    if (cells >= kCellsWorthSteps && inputs.size() > 2) {
      merge_small(inputs, cells / kSmallTableRatio);
    }
    const auto messages = std::ranges::count_if(inputs, [&](int t) { return needs_outside_[t]; });
    const bool is_crowded = wants_marginals_ && messages > kMostStepMessages;
    merge_down_to(inputs, is_crowded ? kMostStepMessages : kMostStepInputs);
    return add_step(inputs, variables, std::span(variables).first(variables.size() - eliminated));
  }

  void merge_small(std::vector<int>& inputs, std::size_t most_cells) {
    std::vector<int> small;
    std::vector<std::span<const int>> scopes;
    for (const int table : std::exchange(inputs, {})) {
      (cells_of(table) <= most_cells ? small : inputs).push_back(table);
    }
    for (const int table : small) scopes.push_back(schedule_.scopes[table]);
    for (ScopeGroup& group : partition_scopes(scopes, sizes_, {.cells = most_cells})) {
      for (int& member : group.members) member = small[member];
      inputs.push_back(group.members.size() == 1 ? group.members[0]
                                                 : add_product(std::move(group.members), 0));
    }
  }

  /// The smallest first.
  void merge_down_to(std::vector<int>& inputs, std::size_t most) {
    if (inputs.size() <= most) return;
    using Sized = std::pair<std::size_t, int>;
    std::priority_queue<Sized, std::vector<Sized>, std::greater<>> waiting;
    for (const int table : inputs) waiting.emplace(cells_of(table), table);
    const auto take = [&](std::size_t count) {
      for (inputs.clear(); inputs.size() < count; waiting.pop()) {
        inputs.push_back(waiting.top().second);
      }
    };
    while (waiting.size() > most) {
      take(std::min(most, waiting.size() - most + 1));
      const std::vector<int> variables = variables_of(inputs);
      const int product = add_step(inputs, variables, variables);
      waiting.emplace(cells_of(product), product);
    }
    take(most);
  }

  /// For each step, the variables whose marginals are read there. From the leaves up, a variable
  /// that has no place yet takes its own bucket or a far smaller one, and brings in all the others.
  Lists place_marginals() {
    const int steps = schedule_.step_count();
    std::vector<std::size_t> cells(steps);
    std::vector<int> smallest(sizes_.size(), -1);
    std::vector<bool> is_placed(sizes_.size(), false);
    std::vector<std::pair<int, int>> places;
    for (int step = 0; step < steps; ++step) {
      if (schedule_.eliminated[step].empty()) continue;
      const int own = schedule_.eliminated[step][0];
      const auto context = schedule_.scopes[schedule_.message_of(step)];
      cells[step] = cell_count(context, sizes_) * sizes_[own];
      for (const int variable : context) {
        int& best = smallest[variable];
        if (best < 0 || cells[step] < cells[best]) best = step;
      }
      if (is_placed[own]) continue;
      const int other = smallest[own];
      const int host = other >= 0 && cells[other] * kSmallTableRatio <= cells[step] ? other : step;
      places.emplace_back(host, own);
      if (host != step || cells[step] < kCellsWorthSteps) continue;
      for (const int variable : context) {
        const bool has_better =
            cells[smallest[variable]] * kSmallTableRatio * sizes_[own] <= cells[step];
        if (is_placed[variable] || has_better) continue;
        is_placed[variable] = true;
        places.emplace_back(step, variable);
      }
    }
    std::ranges::sort(places);
    return {steps, places};
  }

  void list_second_pass() {
    const Lists wanted = place_marginals();
    std::vector<int> outside(schedule_.scopes.size(), -1);  // by table; -1 if it is constant
    std::vector<int> around;
    std::vector<int> others;
    for (int step = wanted.size() - 1; step >= 0 && !effort_.stopped(); --step) {
      around.assign(schedule_.inputs[step].begin(), schedule_.inputs[step].end());
      const std::size_t inputs = around.size();
      if (const int own = outside[schedule_.message_of(step)]; own >= 0) around.push_back(own);
      if (!wanted[step].empty()) add_marginals(around, wanted[step]);
      for (std::size_t i = 0; i < inputs; ++i) {
        if (!needs_outside_[around[i]]) continue;
        others = around;
        others.erase(others.begin() + static_cast<std::ptrdiff_t>(i));
        outside[around[i]] = add_outside(others, around[i]);
      }
    }
  }

  // Marginals are normalised in the end, so constant factors may be left out.
  int add_outside(std::span<const int> others, int message) {
    const std::vector<int> variables = variables_of(others);
    std::vector<int> kept;
    std::ranges::set_intersection(variables, schedule_.scopes[message], std::back_inserter(kept));
    if (kept.empty()) return -1;
    return others.size() == 1 && kept == variables ? others[0] : add_step(others, variables, kept);
  }

  void add_marginals(std::span<const int> inputs, std::span<const int> wanted) {
    const std::vector<int> variables = variables_of(inputs);
    const std::size_t most_cells =
        std::min(cell_count(variables, sizes_) / kSmallTableRatio, kJointMarginalCells);
    while (!wanted.empty()) {
      std::size_t count = 1;
      while (count < wanted.size() && cell_count(wanted.first(count + 1), sizes_) <= most_cells) {
        ++count;
      }
      const int joint = add_step(inputs, variables, wanted.first(count));
      if (count == 1) marginal_tables_[wanted[0]] = joint;
      if (count > 1) add_marginals({&joint, 1}, wanted.first(count));
      wanted = wanted.subspan(count);
    }
  }

  std::span<const int> sizes_;
  bool wants_marginals_;
  Effort& effort_;
  Schedule schedule_;
  std::vector<bool> needs_outside_;  // by table: some variable was eliminated on the way to it
  std::vector<int> marginal_tables_;
  std::vector<int> merged_;
};

}  // namespace

SumSteps list_sum_steps(const BucketTree& tree, bool wants_marginals, Effort& effort) {
  return SumStepLister(tree, wants_marginals, effort).list();
}

}  // namespace arbopt
