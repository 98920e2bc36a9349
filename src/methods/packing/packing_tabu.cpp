#include "methods/packing/packing_tabu.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "methods/packing/packing_walker.hpp"

namespace arbopt {
namespace {

constexpr std::int64_t kNever = std::numeric_limits<std::int64_t>::max();

}  // namespace

PackingTabu::PackingTabu(const Packing& packing, std::uint64_t seed, Monitor& monitor,
                         Effort& effort)
    : packing_(packing),
      monitor_(monitor),
      effort_(effort),
      rng_(seed),
      is_taken_(packing.items.size()),
      free_at_(packing.items.size()) {
  for (const Packing::Item& item : packing.items) worth_.push_back(item.gain);
}

bool PackingTabu::improve(Work work) {
  const std::int64_t first_step = step_;
  const Cost first_to_beat = gain_to_beat(packing_, monitor_);
  Cost to_beat = first_to_beat;
  for (const Work end = effort_.spent() + work;
       !packing_.items.empty() && effort_.spent() < end && !effort_.stopped(); ++step_) {
    const int item = step_ < restart_at_ ? best_move() : -1;
    item < 0 ? restart() : push(item);
    if (gain_ > best_since_restart_) {
      best_since_restart_ = gain_;
      // Sets of a few items lie in narrow valleys, which are soon searched.
      constexpr int kStepsPerItem = 10;
      restart_at_ = step_ + kStepsPerItem * std::ssize(taken_);
    }
    if (gain_ <= to_beat) continue;
    to_beat = gain_;
    monitor_.report_solution(packing_.solution_with(taken_), packing_.fallback_cost - gain_);
  }
  monitor_.count(Counter::moves, step_ - first_step);
  return to_beat > first_to_beat;
}

void PackingTabu::restart() {
  while (!taken_.empty()) change(taken_.back(), false);
  std::ranges::fill(free_at_, 0);
  best_since_restart_ = 0;
  push(rng_.below(static_cast<int>(packing_.items.size())));
}

/// The scan starts anywhere, which breaks ties at random.
int PackingTabu::best_move() {
  const int count = static_cast<int>(worth_.size());
  effort_.spend(30 + count);
  int best = -1;
  Cost best_worth = -kInfinite;
  const auto scan = [&](int first, int end) {
    for (int item = first; item < end; ++item) {
      if (worth_[item] <= best_worth || free_at_[item] > step_) continue;
      best = item;
      best_worth = worth_[item];
    }
  };
  const int start = rng_.below(count);
  scan(start, count);
  scan(0, start);
  return best;
}

void PackingTabu::push(int item) {
  for (std::size_t i = taken_.size(); i-- > 0;) {
    if (packing_.rivals.connects(item, taken_[i])) change(taken_[i], false);
  }
  for (const int group : packing_.groups_of[item]) {
    const auto members = packing_.groups[group];
    effort_.spend(10);
    const auto is_in = [&](int member) { return member == item || is_taken_[member] != 0; };
    if (!std::ranges::all_of(members, is_in)) continue;
    const int drawn = members[rng_.below(members.size() - 1)];
    change(drawn == item ? members.back() : drawn, false);
  }
  change(item, true);
}

void PackingTabu::change(int item, bool takes) {
  constexpr int kShortestTenure = 5;
  const Cost gain = takes ? packing_.items[item].gain : -packing_.items[item].gain;
  gain_ += gain;
  is_taken_[item] = takes ? 1 : 0;
  free_at_[item] = takes ? kNever : step_ + kShortestTenure + rng_.below(2 * kShortestTenure);
  takes ? taken_.push_back(item) : void(std::erase(taken_, item));
  Work work = 20 + std::ssize(taken_);
  for (std::size_t word = 0; word < packing_.words; ++word) {
    for (Packing::Word bits = packing_.rivals_of(item)[word]; bits != 0; bits &= bits - 1, ++work)
      worth_[word * Packing::kWordBits + std::countr_zero(bits)] -= gain;
  }
  effort_.spend(work);
}

}  // namespace arbopt
