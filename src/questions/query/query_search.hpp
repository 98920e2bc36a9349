// Depth-first AND/OR branch and bound over the query, under weighted mini-buckets (Marinescu,
// Dechter and Ihler, "AND/OR Search for Marginal MAP", 2014). The leaves are the parts, which are
// summed exactly.
//
// As in eliminate/mini_buckets.hpp, the bound is seen as regrets: the logarithm of a solution is
// the root bound less the regrets of its values and of its parts. The regret of a part is what its
// mini-buckets promised beyond its true sum. None is negative, and each depends only on a context.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "questions/query/query_scorer.hpp"
#include "search/witness.hpp"
#include "sums/weighted_buckets.hpp"

namespace arbopt {

/// It refers to all that it is given. Every call throws Stopped.
class QuerySearch {
 public:
  struct Terms {
    double allowance = HUGE_VAL;  ///< only solutions of less regret are wanted
    double slack = 0;  ///< at each variable, a value must gain more than this; it ends ties
    std::size_t cache_bytes = 0;
  };
  /// `buckets` are settled at temperature 0, with a finite bound.
  QuerySearch(const QueryProblem& problem, const LogTree& tree, const WeightedBuckets& buckets,
              QueryScorer& scorer, SumMonitor& monitor, Effort& effort);

  /// Each variable takes its value of least regret. This and the next are in the problem's numbers.
  Assignment greedy_solution();
  /// The best that the search has put together so far, completed greedily.
  Assignment best_solution();

  void start(Terms terms);
  /// Goes on for about so much work. True once it has ended.
  bool run(Work work);
  /// At the end: that of the best solution, or a lower bound if none was within the allowance.
  double least_regret() const { return outcome_.regret; }
  bool has_solution() const { return outcome_.witness != nullptr; }

 private:
  /// The least regret of a subtree with its witness, or else a lower bound.
  struct Outcome {
    double regret = 0;
    std::shared_ptr<Witness> witness;
  };
  struct Node {
    int variable = 0;  // the count of variables stands for the root above all trees
    double best = 0;   // or the allowance, while there is no witness
    double least_failure = HUGE_VAL;
    std::shared_ptr<Witness> witness;
    std::vector<std::pair<double, int>> untried;  // regret and value, the best last
    // Of the value that is being tried, if there is one.
    bool is_trying = false;
    double regret = 0;
    std::size_t next_child = 0;
    std::vector<std::shared_ptr<Witness>> solved;
  };
  using Key = std::pair<int, std::uint64_t>;

  bool is_summed(int variable) const;
  void assign(int variable, int value);
  void find_regrets(int variable, Assignment& assignment);
  double regret_of_part(int root);
  Assignment completed(Assignment assignment);
  std::optional<Key> key_of(int variable) const;
  void open(int variable, double allowance);
  void take(const Outcome& outcome);
  void visit_child(Node& node);
  void close();

  const QueryProblem& problem_;
  const LogTree& tree_;
  const WeightedBuckets& buckets_;
  QueryScorer& scorer_;
  SumMonitor& monitor_;
  Effort& effort_;
  int root_;
  Lists children_;  // parts first; those that the bound sums exactly are left out
  Lists leaving_;   // by the root of a part: the steps whose messages leave it
  Lists contexts_;  // by variable, if it is cached
  std::vector<bool> is_cached_;

  Terms terms_;
  Assignment values_;      // in the tree's numbers
  Assignment old_values_;  // in the problem's
  std::vector<double> regrets_;
  std::vector<Node> path_;
  Outcome outcome_;
  absl::flat_hash_map<Key, Outcome> cache_;
  std::size_t cached_bytes_ = 0;
};

}  // namespace arbopt
