#include "search/frontier.hpp"

#include <algorithm>
#include <chrono>

namespace arbopt {
namespace {

bool is_later(const Subproblem& a, const Subproblem& b) {
  return a.bound != b.bound ? a.bound > b.bound : a.length < b.length;
}

/// An estimate: the heap is copied as it grows, and a few subproblems share each path.
std::size_t bytes_of(const Subproblem& subproblem) {
  return 3 * sizeof(Subproblem) + 32 + subproblem.length * sizeof(Decision) / 2;
}

}  // namespace

Frontier::Frontier(std::vector<Subproblem> open, std::size_t memory_bytes)
    : memory_bytes_(memory_bytes) {
  for (Subproblem& subproblem : open) add(std::move(subproblem));
}

void Frontier::add(Subproblem subproblem) {
  bytes_ += bytes_of(subproblem);
  heap_.push_back(std::move(subproblem));
  std::ranges::push_heap(heap_, is_later);
}

std::optional<Frontier::Loan> Frontier::borrow(Cost upper_bound) {
  std::unique_lock lock(mutex_);
  const auto has_work = [&] { return !heap_.empty() && heap_.front().bound < upper_bound; };
  if (!has_work() && !loans_.empty()) has_changed_.wait_for(lock, std::chrono::microseconds(200));
  if (!has_work()) return {};
  std::ranges::pop_heap(heap_, is_later);
  bytes_ -= bytes_of(heap_.back());
  loans_.push_front(std::move(heap_.back()));
  heap_.pop_back();
  return loans_.begin();
}

void Frontier::give_back(Loan loan, std::vector<Subproblem>& left) {
  const std::lock_guard lock(mutex_);
  loans_.erase(loan);
  for (Subproblem& subproblem : left) add(std::move(subproblem));
  left.clear();
  has_changed_.notify_all();
}

Cost Frontier::bound() const {
  const std::lock_guard lock(mutex_);
  Cost least = heap_.empty() ? kInfinite : heap_.front().bound;
  for (const Subproblem& subproblem : loans_) least = std::min(least, subproblem.bound);
  return least;
}

bool Frontier::is_full() const {
  const std::lock_guard lock(mutex_);
  return bytes_ > memory_bytes_;
}

}  // namespace arbopt
