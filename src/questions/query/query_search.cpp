#include "questions/query/query_search.hpp"

#include <algorithm>
#include <functional>

#include "structure/pseudo_tree.hpp"

namespace arbopt {
namespace {

/// A context of more bits has no key.
constexpr double kMostQueryKeyBits = 62;
/// Of an entry, with the slack of a hash table, or of a witness.
constexpr std::size_t kQueryCacheItemBytes = 120;
/// Dropping a larger cache would hold up a stop.
constexpr std::size_t kLargestQueryCache = std::size_t{128} << 20;

}  // namespace

QuerySearch::QuerySearch(const QueryProblem& problem, const LogTree& tree,
                         const WeightedBuckets& buckets, QueryScorer& scorer, SumMonitor& monitor,
                         Effort& effort)
    : problem_(problem),
      tree_(tree),
      buckets_(buckets),
      scorer_(scorer),
      monitor_(monitor),
      effort_(effort),
      root_(tree.tree.variable_count()),
      is_cached_(root_),
      values_(root_),
      old_values_(root_) {
  effort.spend_or_throw(Work{500} * root_);
  const WeightedPlan& plan = buckets.plan();
  const auto parent_of = [&](int v) {
    return tree.tree.parent[v] < 0 ? root_ : tree.tree.parent[v];
  };
  std::vector<std::pair<int, int>> children;
  std::vector<std::pair<int, int>> leaving;
  for (int top = 0; top < root_; ++top) {
    if (!is_summed(top) || is_summed(parent_of(top))) continue;
    bool is_relaxed = false;
    for (int variable = top; variable < tree.tree.subtree_end[top]; ++variable) {
      is_relaxed |= plan.steps[variable].size() > 1 || !tree.long_functions[variable].empty();
      for (const int step : plan.steps[variable]) {
        const auto scope = plan.schedule.scopes[plan.schedule.message_of(step)];
        if (scope.empty() || scope.back() < top) leaving.emplace_back(top, step);
      }
    }
    if (is_relaxed) children.emplace_back(parent_of(top), top);
  }
  const PseudoTree pseudo = pseudo_tree(tree.tree.shape, tree.tree.elimination_order());
  for (int variable = 0; variable < root_; ++variable) {
    if (is_summed(variable)) continue;
    const int parent = parent_of(variable);
    children.emplace_back(parent, variable);
    // A context that has all of its parent's comes up only when that does.
    is_cached_[variable] = parent != root_ && pseudo.context_bits[variable] <= kMostQueryKeyBits &&
                           pseudo.context_size[variable] <= pseudo.context_size[parent];
  }
  children_ = Lists(root_ + 1, children);
  leaving_ = Lists(root_, leaving);
  contexts_ = contexts(tree.tree.shape, pseudo, is_cached_);
}

bool QuerySearch::is_summed(int variable) const {
  return variable != root_ && !problem_.is_queried[tree_.tree.original[variable]];
}

void QuerySearch::assign(int variable, int value) {
  if (variable != root_) values_[variable] = old_values_[tree_.tree.original[variable]] = value;
}

void QuerySearch::find_regrets(int variable, Assignment& assignment) {
  regrets_.assign(tree_.tables.sizes[variable], 0);
  double promised = 0;
  for (const int step : buckets_.plan().steps[variable]) {
    promised += buckets_.message(step, assignment);
    buckets_.add_inputs(step, assignment, regrets_);
  }
  for (double& regret : regrets_)
    regret = regret == -HUGE_VAL ? HUGE_VAL : std::max(promised - regret, 0.0);
  for (const int function : tree_.long_functions[variable]) {
    for (int value = 0; value < regrets_.size(); ++value) {
      assignment[variable] = value;
      regrets_[value] += tree_.shortfall(function, assignment);
      effort_.spend_or_throw(200);
    }
  }
  effort_.spend_or_throw(150 + 20 * std::ssize(regrets_));
}

double QuerySearch::regret_of_part(int root) {
  double promised = 0;
  for (const int step : leaving_[root]) promised += buckets_.message(step, values_);
  effort_.spend_or_throw(30 * std::ssize(leaving_[root]));
  const double sum = scorer_.of_part(problem_.part_of[tree_.tree.original[root]], old_values_);
  return sum == -HUGE_VAL ? HUGE_VAL : std::max(promised - sum, 0.0);
}

// Fills in the values that are negative.
Assignment QuerySearch::completed(Assignment assignment) {
  for (int variable = 0; variable < root_; ++variable) {
    if (is_summed(variable)) assignment[variable] = 0;
    if (assignment[variable] >= 0) continue;
    find_regrets(variable, assignment);
    assignment[variable] = static_cast<int>(std::ranges::min_element(regrets_) - regrets_.begin());
  }
  return tree_.tree.in_old_numbers(assignment);
}

Assignment QuerySearch::greedy_solution() { return completed(Assignment(root_, -1)); }

Assignment QuerySearch::best_solution() {
  Assignment assignment(root_, -1);
  if (outcome_.witness) outcome_.witness->write_to(assignment);
  for (const Node& node : path_) {
    if (node.witness) node.witness->write_to(assignment);
    if (node.witness || !node.is_trying) break;
    if (node.variable != root_) assignment[node.variable] = values_[node.variable];
    for (const auto& witness : node.solved) witness->write_to(assignment);
  }
  return completed(std::move(assignment));
}

std::optional<QuerySearch::Key> QuerySearch::key_of(int variable) const {
  if (variable == root_ || !is_cached_[variable]) return {};
  return Key(variable, cell_index(contexts_[variable], tree_.tables.sizes, values_));
}

void QuerySearch::start(Terms terms) {
  terms_ = terms;
  terms_.cache_bytes = std::min(terms.cache_bytes, kLargestQueryCache);
  path_ = {{.variable = root_, .best = terms.allowance, .untried = {{0, 0}}}};
}

void QuerySearch::open(int variable, double allowance) {
  monitor_.count(Counter::nodes, 1);
  find_regrets(variable, values_);
  Node& node = path_.emplace_back(Node{.variable = variable, .best = allowance});
  node.untried.reserve(regrets_.size());
  for (int value = 0; value < regrets_.size(); ++value)
    node.untried.emplace_back(regrets_[value], value);
  std::ranges::sort(node.untried, std::greater());
}

// Hands the outcome of a child to the value that is being tried.
void QuerySearch::take(const Outcome& outcome) {
  Node& node = path_.back();
  node.regret += outcome.regret;
  if (outcome.witness) return node.solved.push_back(outcome.witness);
  node.least_failure = std::min(node.least_failure, node.regret);
  node.is_trying = false;
}

void QuerySearch::visit_child(Node& node) {
  const int child = children_[node.variable][node.next_child++];
  if (is_summed(child)) {
    node.regret += regret_of_part(child);
    return;
  }
  const double allowance = node.best - node.regret;
  const std::optional<Key> key = key_of(child);
  const auto known = key ? cache_.find(*key) : cache_.end();
  if (known == cache_.end() ||
      (!known->second.witness && known->second.regret < allowance - terms_.slack))
    return open(child, allowance);
  monitor_.count(Counter::cache_hits, 1);
  take(known->second);
}

void QuerySearch::close() {
  Node& node = path_.back();
  const Outcome outcome{node.witness ? node.best : node.least_failure, std::move(node.witness)};
  if (const std::optional<Key> key = key_of(node.variable)) {
    cached_bytes_ += kQueryCacheItemBytes;
    if (cached_bytes_ > terms_.cache_bytes) {
      monitor_.count(Counter::cache_evictions, cache_.size());
      cache_.clear();
      cached_bytes_ = 0;
    }
    cache_[*key] = outcome;
  }
  path_.pop_back();
  if (path_.empty()) {
    outcome_ = outcome;
  } else {
    take(outcome);
  }
}

bool QuerySearch::run(Work work) {
  const Work end = effort_.spent() + work;
  while (!path_.empty() && effort_.spent() < end) {
    effort_.spend_or_throw(30);
    Node& node = path_.back();
    if (!node.is_trying) {
      if (node.untried.empty()) {
        close();
        continue;
      }
      node.regret = node.untried.back().first;
      assign(node.variable, node.untried.back().second);
      node.untried.pop_back();
      node.is_trying = true;
      node.next_child = 0;
      node.solved.clear();
    } else if (node.regret >= node.best - terms_.slack) {
      node.least_failure = std::min(node.least_failure, node.regret);
      node.is_trying = false;
    } else if (node.next_child < children_[node.variable].size()) {
      visit_child(node);
    } else {
      node.best = node.regret;
      node.witness = std::make_shared<Witness>();
      if (node.variable != root_) node.witness->values = {{node.variable, values_[node.variable]}};
      node.witness->parts.assign(node.solved.begin(), node.solved.end());
      node.is_trying = false;
      cached_bytes_ += kQueryCacheItemBytes;
    }
  }
  return path_.empty();
}

}  // namespace arbopt
