// The open subproblems of a best-first search, shared by its workers. Together with those that are
// out on loan they hold an optimum, unless the best known solution is one.
#pragma once

#include <condition_variable>
#include <list>
#include <mutex>
#include <optional>
#include <vector>

#include "search/subproblem.hpp"

namespace arbopt {

class Frontier {
 public:
  using Loan = std::list<Subproblem>::const_iterator;

  Frontier(std::vector<Subproblem> open, std::size_t memory_bytes);

  /// The subproblem with the least bound below `upper_bound`, the deepest of equals. If there is
  /// none while others are on loan, it waits a moment for one to come back.
  std::optional<Loan> borrow(Cost upper_bound);
  /// Replaces the borrowed subproblem by what is left of it, and empties `left`.
  void give_back(Loan loan, std::vector<Subproblem>& left);

  /// The least bound of all, on loan or not; kInfinite when nothing is open.
  Cost bound() const;
  /// Workers must then finish what they borrow.
  bool is_full() const;

 private:
  void add(Subproblem subproblem);

  const std::size_t memory_bytes_;
  mutable std::mutex mutex_;
  std::condition_variable has_changed_;
  std::vector<Subproblem> heap_;
  std::list<Subproblem> loans_;
  std::size_t bytes_ = 0;
};

}  // namespace arbopt
