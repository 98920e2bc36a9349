// The bound of the packing search, on a renumbered selection of the items.
//
// Cliques of rivals pay for the items' gains: a solution takes at most one member of each, so it
// gains no more than the cliques' prices. Once the prices have used up the slack, an item can still
// be paid for by a conflict: if taking it, and then the only member left of one clique after
// another, empties a clique, then either the item or one of those cliques gains nothing. This is
// the MaxSAT reasoning of Li and Quan, with prices that are split among conflicts.
#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "methods/packing/item_set.hpp"
#include "methods/packing/packing.hpp"

namespace arbopt {

struct PackingBranch {
  int item;   ///< as the packing numbers it
  Cost most;  ///< that it and the candidates covered before it can gain
};

template <int kWords>
class CliqueCover {
 public:
  using Set = ItemSet<kWords>;

  /// Returns the set of them all.
  Set select(const Packing& packing, std::span<const int> items) {
    items_.assign(items.begin(), items.end());
    places_.resize(packing.items.size());
    gains_.resize(items.size());
    unpaid_.resize(items.size());
    rivals_.assign(items.size(), {});
    Set all;
    for (int place = 0; place < items.size(); ++place) {
      all.add(place);
      places_[items[place]] = place;
      gains_[place] = packing.items[items[place]].gain;
      const Packing::Word* row = packing.rivals_of(items[place]);
      for (unsigned first = 0; first < items.size(); first += 64) {
        Packing::Word word = 0;
        for (unsigned other = std::min<std::size_t>(first + 64, items.size()); other-- > first;) {
          const unsigned item = items[other];
          word = word << 1 | (row[item / 64] >> item % 64 & 1);
        }
        rivals_[place].words[first / 64] = word;
      }
    }
    work_ += std::ssize(items) * (10 + std::ssize(items));
    return all;
  }

  int item_at(int place) const { return items_[place]; }
  /// Or -1, if it is not selected.
  int place_of(int item) const {
    const int place = places_[item];
    return place < items_.size() && items_[place] == item ? place : -1;
  }
  const Set& rivals_at(int place) const { return rivals_[place]; }
  Work take_work() { return std::exchange(work_, 0); }

  /// Appends the candidates that cannot be paid for with `slack`.
  void find_branches(Set uncovered, Cost slack, std::vector<PackingBranch>& branches) {
    const Set candidates = uncovered;
    uncovered.for_each([&](int place) { unpaid_[place] = gains_[place]; });
    cliques_.clear();
    Cost total = 0;
    while (total < slack && !uncovered.empty()) {
      Set members;
      const Cost price = std::min(grow_clique(uncovered, members), slack - total);
      total += price;
      cliques_.push_back({members, price});
      members.for_each([&](int place) {
        unpaid_[place] -= price;
        if (unpaid_[place] == 0) uncovered.remove(place);
      });
    }
    Set(uncovered).for_each([&](int place) {
      if (pay_by_conflicts(place, candidates)) uncovered.remove(place);
    });
    while (!uncovered.empty()) {
      Set members;
      const Cost price = grow_clique(uncovered, members);
      total += price;
      members.for_each([&](int place) {
        unpaid_[place] -= price;
        if (unpaid_[place] > 0) return;
        uncovered.remove(place);
        branches.push_back({items_[place], total});
      });
    }
  }

 private:
  struct Clique {
    Set members;
    Cost price;  ///< as far as no conflict has claimed it
  };
  /// The one member that was left of a clique.
  struct Forced {
    int clique;
    int place;
  };

  /// Returns the least unpaid gain of its members.
  Cost grow_clique(Set joinable, Set& members) {
    Cost price = kInfinite;
    for (int word = 0; word < kWords; ++word) {
      for (auto bits = joinable.words[word]; bits != 0;) {
        const int place = 64 * word + std::countr_zero(bits);
        members.words[word] |= bits & -bits;
        price = std::min(price, unpaid_[place]);
        const Set& rivals = rivals_[place];
        bits &= rivals.words[word];
        for (int later = word + 1; later < kWords; ++later)
          joinable.words[later] &= rivals.words[later];
        work_ += 5 + kWords / 2;
      }
    }
    work_ += 10 + 2 * kWords;
    return price;
  }

  bool pay_by_conflicts(int place, const Set& candidates) {
    while (unpaid_[place] > 0) {
      const int emptied = propagate(candidates.without(rivals_[place]));
      if (emptied < 0) return false;
      explain(emptied, place);
      Cost share = unpaid_[place];
      for (const int clique : conflict_) share = std::min(share, cliques_[clique].price);
      for (const int clique : conflict_) cliques_[clique].price -= share;
      unpaid_[place] -= share;
      std::erase_if(cliques_, [](const Clique& clique) { return clique.price == 0; });
    }
    return true;
  }

  /// Returns a clique that has no allowed member left, or -1.
  int propagate(Set allowed) {
    forced_.clear();
    open_.resize(cliques_.size());
    int count = static_cast<int>(cliques_.size());
    for (int clique = 0; clique < count; ++clique) open_[clique] = count - 1 - clique;
    for (int before = count + 1; count < before;) {
      before = std::exchange(count, 0);
      work_ += before * (2 + kWords);
      for (const int clique : std::span(open_).first(before)) {
        const Set left = cliques_[clique].members & allowed;
        if (left.has_several()) {
          open_[count++] = clique;
          continue;
        }
        if (left.empty()) return clique;
        forced_.push_back({clique, left.first()});
        allowed = allowed.without(rivals_[forced_.back().place]);
        work_ += 15;
      }
    }
    return -1;
  }

  /// Lists in conflict_ the emptied clique, and those whose forced members it needed.
  void explain(int emptied, int taken) {
    conflict_ = {emptied};
    Set unexplained = cliques_[emptied].members.without(rivals_[taken]);
    // A member is charged to the first forced item that excludes it.
    excluded_before_.resize(forced_.size() + 1);
    excluded_before_[0] = rivals_[taken];
    for (std::size_t i = 0; i < forced_.size(); ++i) {
      for (int word = 0; word < kWords; ++word) {
        excluded_before_[i + 1].words[word] =
            excluded_before_[i].words[word] | rivals_[forced_[i].place].words[word];
      }
    }
    for (std::size_t i = forced_.size(); i-- > 0;) {
      if ((unexplained & rivals_[forced_[i].place]).without(excluded_before_[i]).empty()) continue;
      conflict_.push_back(forced_[i].clique);
      for (int word = 0; word < kWords; ++word)
        unexplained.words[word] |= cliques_[forced_[i].clique].members.words[word];
    }
    work_ += 20 + std::ssize(forced_) * (4 + 2 * kWords) + std::ssize(cliques_);
  }

  std::vector<int> items_;   ///< by place
  std::vector<int> places_;  ///< by item; stale unless it is selected
  std::vector<Cost> gains_;
  std::vector<Set> rivals_;
  std::vector<Cost> unpaid_;
  std::vector<Clique> cliques_;
  std::vector<int> open_;
  std::vector<Forced> forced_;
  std::vector<Set> excluded_before_;
  std::vector<int> conflict_;
  Work work_ = 0;
};

}  // namespace arbopt
