// One thread's depth-first way through the AND/OR graph, which can pause at any node.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "methods/mini_bucket_search/and_or_graph.hpp"

namespace arbopt {

/// Aligned, so that threads share no cache line.
class alignas(64) AndOrWalk {
 public:
  struct Tally {
    std::uint64_t nodes = 0;
    std::uint64_t hits = 0;
    std::uint64_t evictions = 0;
    std::size_t new_entries = 0;
  };

  explicit AndOrWalk(AndOrGraph& graph);

  /// Starts on the whole problem, whose regret is at least `proved`, for less than `allowance`.
  void begin(Cost proved, Cost allowance);
  bool is_under_way() const { return current_ >= 0; }
  /// Goes on for a short while, and returns the work done: 0 if it had ended.
  Work step();
  /// Once it has ended; it covers only what this walk has claimed.
  Knowledge result() const { return result_; }
  /// The assignment of an exact result, in the tree's numbers, unless the run stops first.
  std::optional<Assignment> solution(Effort& effort);

  /// Since it began.
  std::uint64_t visits(int variable) const { return nodes_[variable].visits; }
  /// Since the last call.
  Tally take_tally();
  std::size_t new_entries() const { return tally_.new_entries; }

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
    std::uint64_t visits = 0;
  };

  Knowledge look_up(int variable);
  void open(int variable, Cost allowance);
  bool try_next_value(int variable);
  int descend(int variable);
  Knowledge close(int variable);
  void complete_greedily(int top);

  AndOrGraph& graph_;
  std::vector<Node> nodes_;
  std::vector<Option> options_;
  std::vector<Cost> regrets_;
  Assignment assignment_;
  std::vector<Choice> choices_;

  int top_ = -1;      // of the subproblem that is being searched
  int current_ = -1;  // the deepest open node, or -1 once it has ended
  Knowledge result_;
  Work work_ = 0;
  std::uint64_t node_count_ = 0;
  std::uint64_t tallied_nodes_ = 0;
  Tally tally_;
};

}  // namespace arbopt
