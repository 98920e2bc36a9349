#include "methods/packing/packing_walker.hpp"

#include <numeric>
#include <type_traits>
#include <utility>

namespace arbopt {
namespace {

constexpr int kMostWords = Packing::kMostItems / Packing::kWordBits;

std::vector<int> all_items(const Packing& packing) {
  std::vector<int> items(packing.items.size());
  std::iota(items.begin(), items.end(), 0);
  return items;
}

/// What the levels of one walker share.
struct Path {
  void report(Cost gain) {
    monitor.report_solution(packing.solution_with(taken), packing.fallback_cost - gain);
    to_beat = gain;
  }

  const Packing& packing;
  Monitor& monitor;
  Effort& effort;
  std::vector<char> is_taken = std::vector<char>(packing.items.size());
  std::vector<int> taken;
  std::vector<PackingBranch> branches;  ///< of all its nodes
  std::vector<int> selection;
  Cost to_beat = 0;
  std::uint64_t nodes = 0;
};

/// The part of a path on which the sets take so many words.
template <int kWords>
class Level {
 public:
  using Set = ItemSet<kWords>;

  explicit Level(Path& path) : path_(path), narrower_(path) {}

  Set select(std::span<const int> items) { return cover_.select(path_.packing, items); }

  /// Goes on with the branches from `first` on, among the path's selection.
  void take_over(std::size_t first, Cost gain) {
    if constexpr (kWords > 1) {
      if (path_.selection.size() <= Set::kCapacity / 2) return narrower_.take_over(first, gain);
    }
    branch(select(path_.selection), first, gain);
  }

  // The recursion is no deeper than there are items.
  void take(int item, const Set& others, Cost gain) {
    constexpr std::uint64_t kNodesBetweenLooks = 1024;
    Set candidates = others.without(cover_.rivals_at(cover_.place_of(item)));
    path_.taken.push_back(item);
    path_.is_taken[item] = 1;
    enforce_groups(item, candidates);
    gain += path_.packing.items[item].gain;
    if (gain > path_.to_beat) path_.report(gain);
    if (++path_.nodes % kNodesBetweenLooks == 0)
      path_.to_beat = gain_to_beat(path_.packing, path_.monitor);

    const std::size_t first = path_.branches.size();
    cover_.find_branches(candidates, path_.to_beat - gain, path_.branches);
    path_.effort.spend(30 + cover_.take_work());
    if (!hand_over(candidates, first, gain)) branch(candidates, first, gain);
    path_.is_taken[item] = 0;
    path_.taken.pop_back();
  }

 private:
  struct Nothing {
    explicit Nothing(Path& /*path*/) {}
  };

  /// Renumbering costs as much as a few nodes, so it waits for a node with many branches.
  bool hand_over(const Set& candidates, std::size_t first, Cost gain) {
    constexpr std::size_t kManyBranches = 8;
    if constexpr (kWords > 1) {
      if (path_.branches.size() < first + kManyBranches || candidates.size() > Set::kCapacity / 2)
        return false;
      path_.selection.clear();
      candidates.for_each([&](int place) { path_.selection.push_back(cover_.item_at(place)); });
      narrower_.take_over(first, gain);
    }
    return kWords > 1;
  }

  void branch(Set candidates, std::size_t first, Cost gain) {
    std::vector<PackingBranch>& branches = path_.branches;
    while (branches.size() > first && gain + branches.back().most > path_.to_beat &&
           !path_.effort.stopped()) {
      const int item = branches.back().item;
      branches.pop_back();
      candidates.remove(cover_.place_of(item));
      take(item, candidates, gain);
    }
    branches.resize(first);
  }

  /// A group that lacks only one item rules it out.
  void enforce_groups(int item, Set& candidates) {
    for (const int group : path_.packing.groups_of[item]) {
      int missing = 0;
      int last = 0;
      for (const int member : path_.packing.groups[group]) {
        missing += 1 - path_.is_taken[member];
        last = path_.is_taken[member] != 0 ? last : member;
      }
      if (missing == 1 && cover_.place_of(last) >= 0) candidates.remove(cover_.place_of(last));
      path_.effort.spend(10);
    }
  }

  Path& path_;
  CliqueCover<kWords> cover_;
  std::conditional_t<(kWords > 1), Level<std::max(kWords / 2, 1)>, Nothing> narrower_;
};

template <int kWords>
class WalkerOfWidth final : public PackingWalker {
 public:
  WalkerOfWidth(const Packing& packing, Monitor& monitor, Effort& effort)
      : path_{packing, monitor, effort}, top_(path_) {
    top_.select(all_items(packing));
  }

  void search(std::span<const PackingBranch> branches) override {
    path_.to_beat = gain_to_beat(path_.packing, path_.monitor);
    ItemSet<kWords> others;
    for (const PackingBranch& branch : branches.first(branches.size() - 1)) others.add(branch.item);
    top_.take(branches.back().item, others, 0);
    path_.monitor.count(Counter::nodes, std::exchange(path_.nodes, 0));
  }

 private:
  Path path_;
  Level<kWords> top_;
};

template <int kWords>
std::unique_ptr<PackingWalker> narrowest_walker(const Packing& packing, Monitor& monitor,
                                                Effort& effort) {
  if constexpr (kWords > 1) {
    if (packing.items.size() <= ItemSet<kWords / 2>::kCapacity)
      return narrowest_walker<kWords / 2>(packing, monitor, effort);
  }
  return std::make_unique<WalkerOfWidth<kWords>>(packing, monitor, effort);
}

}  // namespace

Cost gain_to_beat(const Packing& packing, const Monitor& monitor) {
  return packing.fallback_cost - std::min(monitor.upper_bound(), packing.ceiling);
}

std::vector<PackingBranch> root_branches(const Packing& packing) {
  CliqueCover<kMostWords> cover;
  std::vector<PackingBranch> branches;
  cover.find_branches(cover.select(packing, all_items(packing)), 0, branches);
  return branches;
}

std::unique_ptr<PackingWalker> PackingWalker::create(const Packing& packing, Monitor& monitor,
                                                     Effort& effort) {
  return narrowest_walker<kMostWords>(packing, monitor, effort);
}

}  // namespace arbopt
