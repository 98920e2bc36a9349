#include "methods/mini_bucket_search/and_or_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "structure/pseudo_tree.hpp"

namespace arbopt {
namespace {

constexpr Work kNodeWork = 45;
constexpr Work kProbeWork = 60;
/// The first pass allows this fraction of the gap, and each should be kPassGrowth times the last.
constexpr Cost kFirstSteps = 32;
constexpr double kPassGrowth = 4;

}  // namespace

AndOrSearch::AndOrSearch(const MiniBucketBound& bound, std::size_t cache_bytes, Monitor& monitor,
                         Effort& effort)
    : bound_(bound),
      tree_(bound.tree()),
      monitor_(monitor),
      effort_(effort),
      root_(tree_.variable_count()),
      is_caching_(cache_bytes > 0),
      cache_(cache_bytes),
      nodes_(root_ + 1),
      assignment_(root_ + 1, 0) {
  int option_count = 0;
  int largest = 1;
  for (int variable = 0; variable <= root_; ++variable) {
    const int size = variable < root_ ? tree_.shape.sizes[variable] : 1;
    nodes_[variable].first_option = std::exchange(option_count, option_count + size);
    largest = std::max(largest, size);
  }
  options_.resize(option_count);
  regrets_.resize(largest);
  order_children();
  if (is_caching_) assign_keys();
}

// Small subproblems go first, since their regret narrows the large one's allowance. One that is not
// relaxed has next to none, and is only visited on the way to a solution.
void AndOrSearch::order_children() {
  std::vector<std::pair<int, int>> edges;
  for (const bool is_relaxed : {true, false}) {
    for (int v = 0; v < root_; ++v) {
      if (bound_.is_relaxed(v) != is_relaxed) continue;
      edges.emplace_back(tree_.parent[v] < 0 ? root_ : tree_.parent[v], v);
    }
  }
  children_ = Lists(root_ + 1, edges);
}

// A context that holds the parent and all of its context cannot recur unless that one does.
void AndOrSearch::assign_keys() {
  std::vector<bool> is_cached(root_, false);
  double keys = 1;
  for (int v = 0; v < root_; ++v) {
    const int parent = tree_.parent[v];
    const double bits = tree_.context_bits[v];
    if (bound_.is_exact(v) || bits > ContextCache::kKeyBits - 4) continue;
    if (parent >= 0 &&
        bits > tree_.context_bits[parent] + std::log2(tree_.shape.sizes[parent]) - 0.5) {
      continue;
    }
    if (keys + std::exp2(bits) > 0.99 * std::exp2(ContextCache::kKeyBits)) continue;
    keys += std::exp2(bits);
    is_cached[v] = true;
  }
  contexts_ = contexts(tree_.shape, pseudo_tree(tree_.shape, tree_.elimination_order()), is_cached);
  std::uint64_t next_key = 1;
  for (int v = 0; v < root_; ++v) {
    if (!is_cached[v]) continue;
    nodes_[v].key_base = next_key;
    next_key += cell_count(contexts_[v], tree_.shape.sizes);
  }
}

Knowledge AndOrSearch::look_up(int variable) {
  Node& node = nodes_[variable];
  if (node.key_base == 0) return node.known = {0, bound_.is_exact(variable)};
  node.key = node.key_base + cell_index(contexts_[variable], tree_.shape.sizes, assignment_);
  node.known = cache_.find(node.key);
  hits_ += node.known.is_exact || node.known.regret > 0 ? 1 : 0;
  effort_.spend(kProbeWork + std::ssize(contexts_[variable]));
  return node.known;
}

void AndOrSearch::open(int variable, Cost allowance) {
  Node& node = nodes_[variable];
  node.allowance = allowance;
  node.best = node.least_failed = kInfinite;
  node.next_option = node.last_option = node.first_option;
  node.next_child = -1;
  node.best_start = choices_.size();
  node.nodes_before = node_count_;
  current_ = variable;
  if (variable == root_) {
    options_[node.last_option++] = {0, 0};
    return;
  }
  effort_.spend(kNodeWork + bound_.regrets(variable, assignment_, regrets_.data()));
  for (int value = 0; value < tree_.shape.sizes[variable]; ++value) {
    if (regrets_[value] < allowance) {
      options_[node.last_option++] = {regrets_[value], value};
    } else {
      node.least_failed = std::min(node.least_failed, regrets_[value]);
    }
  }
}

/// Opens the AND node of the best value left, if one may still be good enough.
bool AndOrSearch::try_next_value(int variable) {
  Node& node = nodes_[variable];
  while (node.next_option < node.last_option && node.known.regret < node.allowance) {
    Option* first = &options_[node.next_option++];
    std::swap(*first, *std::ranges::min_element(first, options_.data() + node.last_option, {},
                                                &Option::regret));
    if (first->regret >= node.allowance) break;
    ++node_count_;
    assignment_[variable] = first->value;
    node.sum = first->regret;
    for (const int child : children_[variable]) {
      if (!bound_.is_relaxed(child) || node.sum >= node.allowance) break;
      node.sum = saturating_add(node.sum, look_up(child).regret);
    }
    node.value_start = choices_.size();
    node.next_child = 0;
    return true;
  }
  return false;
}

/// The next child of the current value that needs search, or -1 once the value is settled.
int AndOrSearch::descend(int variable) {
  Node& node = nodes_[variable];
  const auto children = children_[variable];
  while (node.sum < node.allowance && node.next_child < children.size()) {
    const int child = children[node.next_child++];
    if (!bound_.is_relaxed(child)) node.sum = saturating_add(node.sum, look_up(child).regret);
    if (node.sum >= node.allowance) break;
    if (!nodes_[child].known.is_exact) return child;
    choices_.push_back({child, -1, nodes_[child].known.regret});
  }
  node.next_child = -1;
  if (node.sum >= node.allowance) {
    node.least_failed = std::min(node.least_failed, node.sum);
    choices_.resize(node.value_start);
    return -1;
  }
  // Regrets under one context differ by whole units of the network's costs.
  node.best = node.sum;
  node.allowance = node.sum - bound_.regions().scale + 1;
  choices_.erase(choices_.begin() + node.best_start, choices_.begin() + node.value_start);
  choices_.push_back({variable, assignment_[variable], 0});
  return -1;
}

Knowledge AndOrSearch::close(int variable) {
  const Node& node = nodes_[variable];
  const bool is_solved = node.best < kInfinite;
  const Knowledge learnt = {is_solved ? node.best : std::max(node.least_failed, node.known.regret),
                            is_solved};
  const std::uint64_t nodes = node_count_ - node.nodes_before;
  if (node.key_base != 0 && nodes > 0 && !node.known.is_exact)
    cache_.store(node.key, learnt, nodes);
  return learnt;
}

/// True if the subproblem of `top_` has ended, in `result_`.
bool AndOrSearch::search(Work last_work) {
  while (effort_.spent() < last_work && !effort_.stopped()) {
    const int variable = current_;
    Node& node = nodes_[variable];
    if (node.next_child >= 0 || try_next_value(variable)) {
      const int child = descend(variable);
      if (child >= 0) open(child, node.allowance - (node.sum -= nodes_[child].known.regret));
      continue;
    }
    result_ = close(variable);
    if (variable == top_) {
      current_ = -1;
      return true;
    }
    current_ = tree_.parent[variable] < 0 ? root_ : tree_.parent[variable];
    nodes_[current_].sum = saturating_add(nodes_[current_].sum, result_.regret);
  }
  return false;
}

void AndOrSearch::complete_greedily(int top) {
  for (int variable = top; variable < tree_.subtree_end[top]; ++variable) {
    effort_.spend(bound_.regrets(variable, assignment_, regrets_.data()));
    const auto values = std::span(regrets_).first(tree_.shape.sizes[variable]);
    assignment_[variable] = static_cast<int>(std::ranges::min_element(values) - values.begin());
  }
}

// A variable's choice lies above those of its subtree, so each context is known when it is needed.
void AndOrSearch::report_solution() {
  const Cost cost = bound_.regions().unscaled(bound_.root_bound() + result_.regret);
  while (!choices_.empty()) {
    const Choice choice = choices_.back();
    choices_.pop_back();
    if (choice.value >= 0) {
      assignment_[choice.variable] = choice.value;
    } else if (bound_.is_exact(choice.variable)) {
      complete_greedily(choice.variable);
    } else {
      top_ = choice.variable;
      nodes_[top_].known = {choice.regret, true};
      open(top_, choice.regret + 1);
      if (!search(std::numeric_limits<Work>::max())) return;
    }
  }
  monitor_.report_solution(tree_.in_old_numbers(std::span(assignment_).first(root_)), cost);
}

/// Reports what a pass has proved, and sizes the next to be a few times larger. True if it solved.
bool AndOrSearch::finish_pass() {
  const Knowledge result = result_;
  if (result.is_exact) report_solution();
  proved_ = result.regret;
  monitor_.report_bound(bound_.regions().unscaled(saturating_add(bound_.root_bound(), proved_)));
  const std::uint64_t nodes = node_count_ - nodes_[root_].nodes_before;
  const double growth = static_cast<double>(nodes + 1) / static_cast<double>(last_pass_nodes_ + 1);
  const double factor =
      nodes < 2 * root_
          ? 2
          : std::clamp(std::log(kPassGrowth) / std::log(std::max(growth, 1.01)), 0.5, 2.0);
  step_ = static_cast<Cost>(std::min(std::ceil(static_cast<double>(step_) * factor), 0x1p61));
  last_pass_nodes_ = nodes;
  return result.is_exact;
}

bool AndOrSearch::run(Work budget) {
  const Work last_work = effort_.spent() + budget;
  const std::uint64_t nodes = node_count_;
  const std::uint64_t evictions = cache_.evictions();
  bool is_decided = false;
  while (!is_decided) {
    if (current_ < 0) {
      const Cost gap = bound_.regions().limit(monitor_.upper_bound()) - bound_.root_bound();
      if (proved_ >= gap) {
        monitor_.report_exhausted();
        is_decided = true;
        break;
      }
      if (step_ == 0) step_ = gap / kFirstSteps + 1;
      top_ = root_;
      nodes_[root_].known = {proved_, false};
      open(root_, gap - proved_ < step_ + step_ / 2 ? gap : proved_ + step_);
    }
    if (!search(last_work)) break;
    is_decided = finish_pass();
  }
  monitor_.count(Counter::nodes, node_count_ - nodes);
  monitor_.count(Counter::cache_hits, std::exchange(hits_, 0));
  monitor_.count(Counter::cache_evictions, cache_.evictions() - evictions);
  return is_decided;
}

}  // namespace arbopt
