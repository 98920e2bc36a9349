#include "simplify/eliminate_variables.hpp"

#include <queue>
#include <ranges>
#include <utility>

#include "network/footprint.hpp"
#include "simplify/dense.hpp"
#include "util/effort.hpp"

namespace arbopt {
namespace {

/// A new table on three or more variables may have this many cells, or as many as it replaces.
constexpr std::size_t kSmallMessageCells = 256;
constexpr std::size_t kMostJoinedCells = 1 << 18;
constexpr int kMostFunctionsInBucket = 16;
// For its lists and queues.
constexpr std::size_t kBytesPerFunction = 70;
constexpr std::size_t kBytesPerVariable = 100;

class Eliminator {
 public:
  Eliminator(Network& network, std::size_t room, Arity arity, Monitor& monitor)
      : network_(network),
        room_(room),
        sizes_(network.sizes),
        effort_(monitor),
        functions_of_(sizes_.size()),
        degree_(sizes_.size()),
        is_gone_(sizes_.size()),
        is_constrained_(network.constrained_variables()),
        keeps_pairs_(arity == Arity::two),
        is_touched_(sizes_.size()) {
    std::vector<CostFunction> given = std::exchange(network.functions, {});
    network.functions.reserve(given.size() * 2);
    std::ranges::stable_sort(given, std::greater(), &CostFunction::arity);
    const bool has_wide = !given.empty() && given.front().arity() > 2;
    for (CostFunction& function : given) {
      if (effort_.spend(60)) {
        add(std::move(function), has_wide);
      } else {
        network.functions.push_back(std::move(function));
      }
    }
    bytes_ = kBytesPerFunction * given.size() + kBytesPerVariable * sizes_.size();
  }

  std::vector<EliminatedVariable> run() && {
    for (int variable = 0; variable < sizes_.size(); ++variable) touch(variable);
    while (effort_.spend(100) && bytes_ < room_) {
      if (!binaries_.empty()) {
        const int index = binaries_.back();
        binaries_.pop_back();
        if (network_.functions[index].table && !substitute(index, 1)) substitute(index, 0);
      } else if (!touched_.empty()) {
        const int variable = touched_.back();
        touched_.pop_back();
        is_touched_[variable] = false;
        if (const auto cells = price(variable)) candidates_.emplace(*cells, variable);
      } else if (!candidates_.empty()) {
        const auto [cells, variable] = candidates_.top();
        candidates_.pop();
        if (price(variable) == cells) eliminate(variable);
      } else {
        break;
      }
    }
    std::erase_if(network_.functions, [](const CostFunction& function) { return !function.table; });
    return std::move(eliminated_);
  }

 private:
  using IndexList = absl::InlinedVector<int, 6>;

  const IndexList& functions_of(int variable) {
    IndexList& list = functions_of_[variable];
    if (list.size() > degree_[variable]) {
      list.erase(std::remove_if(list.begin(), list.end(),
                                [&](int index) { return !network_.functions[index].table; }),
                 list.end());
    }
    return list;
  }

  void touch(int variable) {
    if (!is_touched_[variable]) touched_.push_back(variable);
    is_touched_[variable] = true;
  }

  /// A dense function that `guest` can be added to, or -1. Unary functions are kept apart.
  int host_for(const CostFunction& guest) {
    constexpr int kMostLooks = 64;
    const int rarest =
        std::ranges::min(guest.scope, {}, [&](int variable) { return degree_[variable]; });
    if (guest.table->is_sparse() || degree_[rarest] > kMostLooks) return -1;
    for (const int index : functions_of(rarest)) {
      const CostFunction& host = network_.functions[index];
      const auto is_in_host = [&](int variable) {
        return std::ranges::count(host.scope, variable) > 0;
      };
      if (host.arity() < guest.arity() || (guest.arity() == 1 && host.arity() > 1)) continue;
      if (!host.table->is_sparse() && std::ranges::all_of(guest.scope, is_in_host)) return index;
    }
    return -1;
  }

  void add(CostFunction function, bool may_merge = true) {
    if (function.scope.empty()) {
      network_.constant = saturating_add(network_.constant, function.table->entries[0]);
      return;
    }
    bytes_ += own_footprint(function) + kBytesPerFunction;
    int index = may_merge ? host_for(function) : -1;
    if (index >= 0) {
      network_.functions[index] = sum_of(network_.functions[index], function, sizes_);
    } else {
      index = static_cast<int>(network_.functions.size());
      for (const int variable : function.scope) {
        functions_of_[variable].push_back(index);
        ++degree_[variable];
      }
      network_.functions.push_back(std::move(function));
    }
    const CostFunction& placed = network_.functions[index];
    if (placed.arity() == 2 && !placed.table->is_sparse()) binaries_.push_back(index);
  }

  /// Removes the variable's functions from the network.
  std::vector<CostFunction> take_bucket(int variable) {
    std::vector<CostFunction> bucket;
    bucket.reserve(degree_[variable]);
    for (const int index : functions_of(variable)) {
      bucket.push_back(std::exchange(network_.functions[index], {}));
      for (const int member : bucket.back().scope) {
        --degree_[member];
        touch(member);
      }
    }
    is_gone_[variable] = true;
    return bucket;
  }

  /// The cells of the table that eliminating the variable would leave on neighbours_, if few
  /// enough.
  std::optional<std::size_t> price(int variable) {
    if (is_gone_[variable] || degree_[variable] > kMostFunctionsInBucket) return {};
    if (is_constrained_[variable]) return {};
    neighbours_.clear();
    std::size_t replaced = 0;
    for (const int index : functions_of(variable)) {
      const CostFunction& function = network_.functions[index];
      if (function.table->is_sparse()) return {};
      replaced += function.table->entries.size();
      for (const int member : function.scope) {
        if (member != variable && std::ranges::count(neighbours_, member) == 0)
          neighbours_.push_back(member);
      }
    }
    if (keeps_pairs_ && neighbours_.size() > 2) return {};
    const std::size_t cells = cell_count(neighbours_, sizes_);
    if (cells > std::max(kMostJoinedCells, replaced) / sizes_[variable]) return {};
    if (neighbours_.size() > 2 && cells > std::max(kSmallMessageCells, replaced)) return {};
    return cells;
  }

  void eliminate(int variable) {
    std::vector<CostFunction> bucket = take_bucket(variable);
    std::vector<int> scope = neighbours_;
    std::ranges::sort(scope);
    std::vector<Cost> message(cell_count(scope, sizes_));
    scope.push_back(variable);
    const int size = sizes_[variable];
    joined_.assign(message.size() * size, 0);
    for (const CostFunction& function : bucket) add_into(joined_, scope, function, sizes_);
    for (std::size_t cell = 0; cell < message.size(); ++cell) {
      message[cell] = *std::min_element(&joined_[cell * size], &joined_[cell * size] + size);
    }
    effort_.spend(1000 + static_cast<Work>(joined_.size() * (bucket.size() + 1)));
    scope.pop_back();
    add(dense_function(std::move(scope), std::move(message)));
    eliminated_.push_back({variable, std::move(bucket)});
  }

  /// Fills image_ with the one value of `follower` that each value of `leader` allows, if so it is.
  bool determines(const CostFunction& link, int leader, int follower) {
    const std::size_t leader_stride = row_major_stride(leader, link.scope, sizes_);
    const std::size_t follower_stride = row_major_stride(follower, link.scope, sizes_);
    image_.assign(sizes_[leader], 0);
    for (int a = 0; a < sizes_[leader]; ++a) {
      int allowed = 0;
      for (int b = 0; b < sizes_[follower]; ++b) {
        if (link.table->entries[a * leader_stride + b * follower_stride] >=
            network_.top - network_.constant)
          continue;
        if (++allowed > 1) return false;
        image_[a] = b;
      }
    }
    return true;
  }

  bool substitute(int index, int follower_position) {
    const CostFunction& candidate = network_.functions[index];
    const int follower = candidate.scope[follower_position];
    const int leader = candidate.scope[1 - follower_position];
    if (is_constrained_[follower]) return false;
    if (sizes_[leader] > sizes_[follower] || !determines(candidate, leader, follower)) return false;
    // Always moving the shorter list keeps a long chain of substitutions near linear.
    if (follower_position == 1 && degree_[follower] > degree_[leader] &&
        sizes_[leader] == sizes_[follower]) {
      if (substitute(index, 0)) return true;
      determines(candidate, leader, follower);
    }
    const auto is_sparse = [&](int other) { return network_.functions[other].table->is_sparse(); };
    if (std::ranges::any_of(functions_of(follower), is_sparse)) return false;
    eliminated_.push_back({follower, {candidate}});
    for (const CostFunction& function : take_bucket(follower))
      add(with_leader(function, leader, follower));
    return true;
  }

  CostFunction with_leader(const CostFunction& function, int leader, int follower) {
    const std::size_t leader_stride = row_major_stride(leader, function.scope, sizes_);
    const std::size_t follower_stride = row_major_stride(follower, function.scope, sizes_);
    std::vector<int> scope;
    offsets_.assign(1, 0);
    for (const int member : function.scope) {
      if (member == leader || member == follower) continue;
      scope.push_back(member);
      extend_offsets(offsets_, 0, std::views::iota(0, sizes_[member]),
                     row_major_stride(member, function.scope, sizes_));
    }
    scope.push_back(leader);
    std::vector<Cost> cells;
    cells.reserve(offsets_.size() * sizes_[leader]);
    for (const std::size_t offset : offsets_) {
      for (int a = 0; a < sizes_[leader]; ++a) {
        cells.push_back(
            function.table->entries[offset + a * leader_stride + image_[a] * follower_stride]);
      }
    }
    effort_.spend(400 + 2 * static_cast<Work>(cells.size()));
    return dense_function(std::move(scope), std::move(cells));
  }

  Network& network_;
  const std::size_t room_;
  std::size_t bytes_ = 0;
  std::span<const int> sizes_;
  Effort effort_;
  std::vector<IndexList> functions_of_;  ///< may still list functions that have left
  std::vector<int> degree_;
  std::vector<bool> is_gone_;
  const std::vector<bool> is_constrained_;
  const bool keeps_pairs_;
  std::vector<EliminatedVariable> eliminated_;

  std::vector<int> binaries_;  ///< to be tried for substitution
  std::vector<int> touched_;   ///< to be priced again
  std::vector<bool> is_touched_;
  using Candidate = std::pair<std::size_t, int>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> candidates_;

  std::vector<int> neighbours_;
  std::vector<int> image_;
  std::vector<Cost> joined_;
  std::vector<std::size_t> offsets_;
};

}  // namespace

std::vector<EliminatedVariable> eliminate_variables(Network& network, std::size_t room, Arity arity,
                                                    Monitor& monitor) {
  return Eliminator(network, room, arity, monitor).run();
}

}  // namespace arbopt
