// The open subproblems of a best-first search, shared by its workers. Together with those that are
// out on loan they hold an optimum, unless the best known solution is one.
#pragma once

#include <condition_variable>
#include <list>
#include <mutex>
#include <optional>
#include <vector>

#include "search/subproblem.hpp"
#include "util/random.hpp"

namespace arbopt {

class Frontier {
 public:
  using Loan = std::list<Subproblem>::const_iterator;

  Frontier(std::vector<Subproblem> open, std::size_t memory_bytes);

  /// The subproblem with the least bound below `upper_bound`, the deepest of equals; or, once the
  /// memory is used up, the newest, so that search turns depth-first. If there is none but more may
  /// come, it waits a moment.
  std::optional<Loan> borrow(Cost upper_bound);
  /// Replaces the borrowed subproblem by what is left of it, and empties `left`.
  void give_back(Loan loan, std::vector<Subproblem>& left);

  /// The least bound of all, wherever they are; kInfinite when nothing is open.
  Cost bound() const;
  bool is_full() const;
  /// All of them, those on loan included.
  std::vector<Subproblem> snapshot() const;

  /// A random one of those that wait; nothing if the search has turned depth-first.
  std::optional<Subproblem> sample(Rng& rng) const;

  // For a search that is spread over several processes, each with a frontier of its own.

  void add(std::vector<Subproblem> open);
  /// Like borrow, but it never waits.
  std::optional<Loan> try_borrow(Cost upper_bound);
  /// Records a subproblem that someone else is already working on.
  Loan hold(Subproblem subproblem);
  /// Others hold subproblems too, with no bound below this.
  void set_outside_bound(Cost bound);
  /// Removes and returns those that are not on loan, and copies those that are to `on_loan`.
  std::vector<Subproblem> hand_over(std::vector<Subproblem>& on_loan);

  struct Activity {
    std::size_t waiting = 0;     ///< subproblems that are not on loan
    std::uint64_t requests = 0;  ///< calls of borrow
    std::uint64_t changes = 0;   ///< to the set of open subproblems
  };
  Activity activity() const;

 private:
  void insert(std::vector<Subproblem>& open);
  std::optional<Loan> take(Cost upper_bound);

  const std::size_t memory_bytes_;
  mutable std::mutex mutex_;
  std::condition_variable has_changed_;
  std::vector<Subproblem> heap_;
  std::vector<Subproblem> overflow_;  ///< a stack, of those that the heap had no room for
  std::list<Subproblem> loans_;
  std::size_t heap_bytes_ = 0;
  Cost outside_bound_ = kInfinite;
  Activity activity_;
};

}  // namespace arbopt
