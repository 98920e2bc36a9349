#include "search/frontier.hpp"

#include <algorithm>
#include <chrono>
#include <iterator>
#include <utility>

#include "util/assertion.hpp"

namespace arbopt {
namespace {

bool is_later(const Subproblem& a, const Subproblem& b) {
  return a.bound != b.bound ? a.bound > b.bound : a.length < b.length;
}

/// An estimate: the heap is copied as it grows, and a few subproblems share each path.
std::size_t bytes_of(const Subproblem& subproblem) {
  return 3 * sizeof(Subproblem) + 32 + subproblem.length * sizeof(Decision) / 2 +
         (subproblem.warm_start ? subproblem.warm_start->bytes() : 0);
}

}  // namespace

Frontier::Frontier(std::vector<Subproblem> open, std::size_t memory_bytes)
    : memory_bytes_(memory_bytes) {
  insert(open);
}

void Frontier::insert(std::vector<Subproblem>& open) {
  for (Subproblem& subproblem : open) {
    if (heap_bytes_ > memory_bytes_ || !overflow_.empty()) {
      overflow_.push_back(std::move(subproblem));
      continue;
    }
    heap_bytes_ += bytes_of(subproblem);
    heap_.push_back(std::move(subproblem));
    std::ranges::push_heap(heap_, is_later);
  }
  open.clear();
  ++activity_.changes;
  has_changed_.notify_all();
}

std::optional<Frontier::Loan> Frontier::borrow(Cost upper_bound) {
  std::unique_lock lock(mutex_);
  ++activity_.requests;
  const auto loan = take(upper_bound);
  if (loan || (loans_.empty() && outside_bound_ >= upper_bound)) return loan;
  has_changed_.wait_for(lock, std::chrono::microseconds(500));
  return take(upper_bound);
}

std::optional<Frontier::Loan> Frontier::try_borrow(Cost upper_bound) {
  const std::lock_guard lock(mutex_);
  return take(upper_bound);
}

std::optional<Frontier::Loan> Frontier::take(Cost upper_bound) {
  if (overflow_.empty() && !heap_.empty() && heap_.front().bound >= upper_bound) {
    heap_.clear();
    heap_bytes_ = 0;
    ++activity_.changes;
  }
  if (overflow_.empty() && heap_.empty()) return {};
  loans_.emplace_front();  // first, because it may fail
  std::vector<Subproblem>& source = overflow_.empty() ? heap_ : overflow_;
  if (overflow_.empty()) {
    std::ranges::pop_heap(heap_, is_later);
    ARBOPT_ASSERT(heap_bytes_ >= bytes_of(heap_.back()));
    heap_bytes_ -= bytes_of(heap_.back());
  }
  loans_.front() = std::move(source.back());
  source.pop_back();
  return loans_.begin();
}

void Frontier::give_back(Loan loan, std::vector<Subproblem>& left) {
  const std::lock_guard lock(mutex_);
  insert(left);
  loans_.erase(loan);
}

Cost Frontier::bound() const {
  const std::lock_guard lock(mutex_);
  Cost least = std::min(outside_bound_, heap_.empty() ? kInfinite : heap_.front().bound);
  for (const Subproblem& subproblem : overflow_) least = std::min(least, subproblem.bound);
  for (const Subproblem& subproblem : loans_) least = std::min(least, subproblem.bound);
  return least;
}

bool Frontier::is_full() const {
  const std::lock_guard lock(mutex_);
  return !overflow_.empty();
}

std::vector<Subproblem> Frontier::snapshot() const {
  const std::lock_guard lock(mutex_);
  std::vector<Subproblem> all = heap_;
  all.insert(all.end(), overflow_.begin(), overflow_.end());
  all.insert(all.end(), loans_.begin(), loans_.end());
  return all;
}

std::optional<Subproblem> Frontier::sample(Rng& rng) const {
  const std::lock_guard lock(mutex_);
  if (heap_.empty() || !overflow_.empty()) return {};
  return rng.pick(heap_);
}

void Frontier::add(std::vector<Subproblem> open) {
  const std::lock_guard lock(mutex_);
  insert(open);
}

Frontier::Loan Frontier::hold(Subproblem subproblem) {
  const std::lock_guard lock(mutex_);
  return loans_.insert(loans_.end(), std::move(subproblem));
}

void Frontier::set_outside_bound(Cost bound) {
  const std::lock_guard lock(mutex_);
  outside_bound_ = bound;
}

std::vector<Subproblem> Frontier::hand_over(std::vector<Subproblem>& on_loan) {
  const std::lock_guard lock(mutex_);
  on_loan.assign(loans_.begin(), loans_.end());
  heap_bytes_ = 0;
  std::ranges::move(std::exchange(overflow_, {}), std::back_inserter(heap_));
  return std::exchange(heap_, {});
}

Frontier::Activity Frontier::activity() const {
  const std::lock_guard lock(mutex_);
  return {heap_.size() + overflow_.size(), activity_.requests, activity_.changes};
}

}  // namespace arbopt
