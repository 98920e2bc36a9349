// Depth-first AND/OR branch and bound on a pseudo-tree, under a static mini-bucket bound (Marinescu
// and Dechter; Algorithm 2 of Kitching and Bacchus). Once a variable has a value, the subtrees of
// its children are solved one by one, each within what the others' lower bounds leave. A subproblem
// either yields its least regret, or fails with a lower bound; both are cached by context.
//
// Two things differ from the listing. Costs are regrets, so a subproblem's first bound is always
// zero. And the root is searched in passes with a rising allowance, as in iterative deepening: each
// failed pass proves a better bound, and a poor upper bound costs little.
#pragma once

#include <cstdint>
#include <vector>

#include "eliminate/mini_buckets.hpp"
#include "methods/mini_bucket_search/context_cache.hpp"

namespace arbopt {

class AndOrSearch {
 public:
  AndOrSearch(const MiniBucketBound& bound, std::size_t cache_bytes, Monitor& monitor,
              Effort& effort);

  /// Goes on for about `budget`. True once the problem is decided.
  bool run(Work budget);

 private:
  struct Option {
    Cost regret;
    int value;
  };
  /// A step of a solution: a value, or else a whole subtree of known regret, to be filled in later.
  struct Choice {
    int variable;
    int value;  // -1 for a subtree
    Cost regret;
  };
  /// An OR node and its current AND node. A variable has at most one open at a time.
  struct Node {
    std::uint64_t key_base = 0;  // 0 if it is not cached
    int first_option = 0;
    std::uint64_t key = 0;
    Knowledge known;        // from the cache
    Cost allowance = 0;     // only less regret than this is wanted
    Cost best = 0;          // of a solution, or kInfinite
    Cost least_failed = 0;  // the least lower bound of the values that failed
    int next_option = 0;
    int last_option = 0;
    Cost sum = 0;  // the current value's regret, and what is known of its children
    int next_child = 0;
    std::size_t best_start = 0;  // in choices_: the best solution, and then the current value's
    std::size_t value_start = 0;
    std::uint64_t nodes_before = 0;
  };

  void order_children();
  void assign_keys();
  Knowledge look_up(int variable);
  void open(int variable, Cost allowance);
  bool try_next_value(int variable);
  int descend(int variable);
  Knowledge close(int variable);
  bool search(Work last_work);
  bool finish_pass();
  void report_solution();
  void complete_greedily(int top);

  const MiniBucketBound& bound_;
  const BucketTree& tree_;
  Monitor& monitor_;
  Effort& effort_;
  int root_;  // above all real variables, with one value
  Lists children_;
  Lists contexts_;
  bool is_caching_;
  ContextCache cache_;
  std::vector<Node> nodes_;
  std::vector<Option> options_;
  std::vector<Cost> regrets_;
  Assignment assignment_;
  std::vector<Choice> choices_;

  int top_ = -1;      // of the subproblem that is being searched
  int current_ = -1;  // the deepest open node, or -1 between passes
  Knowledge result_;
  Cost proved_ = 0;
  Cost step_ = 0;
  std::uint64_t last_pass_nodes_ = 0;
  std::uint64_t node_count_ = 0;
  std::uint64_t hits_ = 0;
};

}  // namespace arbopt
