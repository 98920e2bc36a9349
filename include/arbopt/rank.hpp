#pragma once

#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <vector>

#include "arbopt/model.hpp"
#include "arbopt/options.hpp"
#include "arbopt/solve.hpp"

namespace arbopt {

/// Which solutions a ranking lists. By default, all of them.
struct RankOptions {
  std::optional<std::uint64_t> best;  ///< at most this many
  /// Only those at most this far from the optimum, in the objective's units. Under the
  /// lexicographic valuation it applies to the last level, and the others must be optimal.
  std::optional<double> within;
  /// Solutions that agree on these variables count as one, and a best of them is listed.
  std::optional<std::vector<int>> project;
  /// Each solution is the best that differs from every earlier one in at least so many variables:
  /// of those in `project`, if that is set. Any method will do.
  std::optional<int> distance;
  /// A second objective: a model of costs with the same variables and sense. The list then has one
  /// solution of both models for each pair of objectives that no other beats in both, best first
  /// objective first, and each Objective has the two as its levels. It goes only with `best`, and
  /// with the automatic method.
  std::optional<Model> pareto;
};

struct Solution {
  Objective objective;  ///< recomputed from the model
  Assignment assignment;
  /// No solution that is missing from the list so far belongs before it. False only after a limit.
  bool is_proved = true;
};

class RankedList;

/// The solutions of a model, best first and each once, computed as they are asked for:
///
///     for (const Solution& solution : Ranking(model, {}, {.best = 10})) ...
///
/// The method must be `automatic`, `best_first` or `bb`. The time limit counts from construction.
/// At a limit, the list ends with the solutions that were found but not proved to come next.
class Ranking {
 public:
  /// Throws Error if the options do not suit each other or the model.
  explicit Ranking(Model model, const Options& options = {}, const RankOptions& wanted = {});
  Ranking(Ranking&& other) noexcept;
  Ranking& operator=(Ranking&& other) noexcept;
  ~Ranking();

  /// Nothing once the list has ended.
  std::optional<Solution> next();

  /// Whether it is proved that no solution is left but those that `within` rules out. This may
  /// search for one more.
  bool is_exhausted();

  /// The first solution as `solve` would give it, with the time and statistics so far.
  Result result() const;

  class Iterator {
   public:
    using value_type = Solution;
    using difference_type = std::ptrdiff_t;

    explicit Iterator(Ranking& ranking) : ranking_(&ranking), current_(ranking.next()) {}
    const Solution& operator*() const { return *current_; }  // NOLINT: never read at the end
    const Solution* operator->() const { return &**this; }
    Iterator& operator++() { return *this = Iterator(*ranking_); }
    void operator++(int) { ++*this; }
    bool operator==(std::default_sentinel_t) const { return !current_; }

   private:
    Ranking* ranking_;
    std::optional<Solution> current_;
  };
  /// Goes on from where `next` has got to.
  Iterator begin() { return Iterator(*this); }
  std::default_sentinel_t end() const { return {}; }

 private:
  std::unique_ptr<RankedList> list_;
};

}  // namespace arbopt
