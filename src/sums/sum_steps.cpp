#include "sums/sum_steps.hpp"

#include <algorithm>
#include <array>
#include <functional>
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
/// A table that is read anyway may be this many times larger than the best for a marginal.
constexpr std::size_t kLargerHostRatio = 4;
/// Marginals are read from a table in groups, whose joint table stays in the cache.
constexpr std::size_t kJointMarginalCells = 1 << 11;

class SumStepLister {
 public:
  SumStepLister(const BucketTree& tree, std::vector<SumPhase> phases, bool wants_marginals,
                Effort& effort)
      : sizes_(tree.shape.sizes),
        wants_marginals_(wants_marginals),
        effort_(effort),
        schedule_{.scopes = tree.shape.scopes},
        phases_(std::move(phases)),
        needs_outside_(tree.shape.scopes.size(), false),
        marginal_tables_(sizes_.size(), -1) {}

  SumSteps list() && {
    list_first_pass();
    const int first_pass = schedule_.step_count();
    if (wants_marginals_ && !effort_.stopped()) list_second_pass();
    return {std::move(schedule_), first_pass, std::move(phases_), std::move(marginal_tables_)};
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
    SumPhase latest = SumPhase::once;
    for (const int table : inputs) latest = std::max(latest, phases_[table]);
    phases_.push_back(latest == SumPhase::once    ? latest
                      : latest >= SumPhase::total ? SumPhase::last
                                                  : pass_);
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
      if (bucket->empty()) continue;
      const std::vector<int> variables = variables_of(*bucket);
      auto kept = std::span(variables).first(variables.size() - 1);
      // A bucket that would get nothing but this message goes with this one, so that the message
      // is never stored. Enough cells must be kept for the vectors and the threads.
      const bool is_small = cell_count(variables, sizes_) < kCellsWorthSteps;
      while (!kept.empty() && kept.back() + 1 == variables[kept.size()] &&
             buckets[kept.back()].empty() &&
             (is_small || cell_count(kept, sizes_) >= kCellsWorthSteps)) {
        kept = kept.first(kept.size() - 1);
      }
      file(add_product(std::move(*bucket), variables, kept));
    }
  }

  /// As add_step, but in several steps where that is cheaper.
  int add_product(std::vector<int> inputs, std::span<const int> variables,
                  std::span<const int> kept) {
    const std::size_t cells = cell_count(variables, sizes_);
    if (cells >= kCellsWorthSteps && inputs.size() > 2) {
      merge_small(inputs, cells / kSmallTableRatio);
    }
    const auto messages = std::ranges::count_if(inputs, [&](int t) { return needs_outside_[t]; });
    const bool is_crowded = wants_marginals_ && messages > kMostStepMessages;
    merge_down_to(inputs, is_crowded ? kMostStepMessages : kMostStepInputs);
    return add_step(inputs, variables, kept);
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
                                                 : add_product(std::move(group.members),
                                                               group.variables, group.variables));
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

  /// By step, the variables whose marginals are read from its message, and those read from its
  /// inputs, since they are in no message. From the leaves up, a variable that has no place yet
  /// takes its smallest message, and brings in the others that have no far smaller one.
  std::pair<Lists, Lists> place_marginals() const {
    const int steps = schedule_.step_count();
    const auto context = [&](int step) { return schedule_.scopes[schedule_.message_of(step)]; };
    std::vector<std::size_t> cells(steps);
    std::vector<int> smallest(sizes_.size(), -1);
    for (int step = 0; step < steps; ++step) {
      if (!needs_outside_[schedule_.message_of(step)]) continue;
      cells[step] = cell_count(context(step), sizes_);
      for (const int variable : context(step)) {
        int& best = smallest[variable];
        if (best < 0 || cells[step] <= cells[best]) best = step;
      }
    }
    std::vector<bool> is_placed(sizes_.size(), false);
    std::vector<std::pair<int, int>> at_messages;
    std::vector<std::pair<int, int>> at_inputs;
    for (int step = 0; step < steps; ++step) {
      for (const int own : schedule_.eliminated[step]) {
        const int host = smallest[own];
        if (host < 0) at_inputs.emplace_back(step, own);
        if (host < 0 || is_placed[own]) continue;
        for (const int variable : context(host)) {
          const bool joins = cells[host] >= kCellsWorthSteps &&
                             cells[host] <= kLargerHostRatio * cells[smallest[variable]];
          if (is_placed[variable] || (variable != own && !joins)) continue;
          is_placed[variable] = true;
          at_messages.emplace_back(host, variable);
        }
      }
    }
    std::ranges::sort(at_messages);
    return {Lists(steps, at_messages), Lists(steps, at_inputs)};
  }

  void list_second_pass() {
    pass_ = SumPhase::second_pass;
    const auto [at_messages, at_inputs] = place_marginals();
    std::vector<int> outside(schedule_.scopes.size(), -1);  // by table; -1 if it is constant
    std::vector<int> around;
    std::vector<int> others;
    for (int step = at_inputs.size() - 1; step >= 0 && !effort_.stopped(); --step) {
      const std::array belief = {schedule_.message_of(step), outside[schedule_.message_of(step)]};
      add_marginals(std::span(belief).first(belief[1] < 0 ? 1 : 2), at_messages[step]);
      around.assign(schedule_.inputs[step].begin(), schedule_.inputs[step].end());
      const std::size_t inputs = around.size();
      if (belief[1] >= 0) around.push_back(belief[1]);
      add_marginals(around, at_inputs[step]);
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
    const int outside =
        others.size() == 1 && kept == variables ? others[0] : add_step(others, variables, kept);
    const bool varies = phases_[outside] == SumPhase::first_pass || phases_[outside] == pass_;
    if (!varies || phases_[message] != SumPhase::once) return outside;
    const std::array belief = {outside, message};
    const int total =
        add_step(std::array{outside, add_step(belief, variables_of(belief), {})}, kept, kept);
    phases_[total] = SumPhase::total;
    return total;
  }

  void add_marginals(std::span<const int> inputs, std::span<const int> wanted) {
    if (wanted.empty()) return;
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
  std::vector<SumPhase> phases_;
  SumPhase pass_ = SumPhase::first_pass;
  std::vector<bool> needs_outside_;  // by table: some variable was eliminated on the way to it
  std::vector<int> marginal_tables_;
  std::vector<int> merged_;
};

}  // namespace

SumSteps list_sum_steps(const BucketTree& tree, bool wants_marginals, Effort& effort,
                        std::vector<SumPhase> phases) {
  phases.resize(tree.shape.scopes.size(), SumPhase::once);
  return SumStepLister(tree, std::move(phases), wants_marginals, effort).list();
}

}  // namespace arbopt
