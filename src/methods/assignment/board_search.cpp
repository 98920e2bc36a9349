#include "methods/assignment/board_search.hpp"

#include <algorithm>
#include <utility>

#include "methods/assignment/relaxation.hpp"
#include "methods/assignment/tabu_search.hpp"

namespace arbopt {
namespace {

/// A longer dive keeps fewer parents in memory, but the global bound waits for it.
constexpr Work kDiveWork = 2'000'000;
/// More open nodes would only raise the global bound a little sooner.
constexpr double kMostOpenBytes = 256 << 20;
/// Once the tree has closed this part of the root's gap, tabu search is down to its least share.
constexpr double kHopefulPart = 0.25;
constexpr double kLeastTabuShare = 0.03;

}  // namespace

double BoardSearch::bytes(int rows, int columns, int workers) {
  const double cells = static_cast<double>(rows) * stride_for(columns);
  // A dive holds a remainder for each depth, and they shrink; then come the lines and tabu search.
  const double dive =
      (rows / 2.0 + 2) * (sizeof(std::int32_t) * cells * (rows + columns + 2) + 500);
  const double rest = 100 * cells + 4.0 * rows * rows;
  const double symmetries = 80 * (1.0 * rows * rows + 1.0 * columns * columns) + 8 * cells * rows;
  return Board::bytes(rows, columns) + symmetries +
         workers * (Relaxation::bytes(rows, columns) + dive + rest);
}

BoardSearch::BoardSearch(Board board, const Settings& settings, Effort& effort)
    : board_(std::move(board)),
      symmetries_{{board_, LineSymmetry::Of::rows, effort},
                  {board_, LineSymmetry::Of::columns, effort}},
      tuning_(settings.tuning),
      seed_(settings.seed) {
  open_.add({});
  const auto room_beside = [&](int workers) {
    return static_cast<double>(settings.memory_bytes) -
           bytes(board_.rows(), board_.columns(), workers);
  };
  while (room_beside(most_workers_ + 1) > room_beside(1) / 2 && most_workers_ < 1024)
    ++most_workers_;
  room_ = static_cast<std::size_t>(std::clamp(room_beside(most_workers_), 0.0, kMostOpenBytes));
}

bool BoardSearch::hand_back(Score taken, std::vector<Node>& rest, Monitor& monitor) {
  for (Node& node : rest) open_.add(std::move(node));
  rest.clear();
  open_.close(taken);
  const std::lock_guard lock(mutex_);
  bound_ = open_.bound().value_or(kBarred);
  if (!root_bound_) root_bound_ = bound_;
  const Cost upper_bound = monitor.upper_bound();
  const bool is_over = bound_ > board_.limit(upper_bound);
  monitor.report_bound(is_over ? upper_bound : board_.cost_of(bound_));
  return !is_over;
}

void BoardSearch::dive(std::vector<Node>& stack, Expander& expander, Monitor& monitor,
                       Effort& effort) {
  const Work end = effort.spent() + kDiveWork;
  const auto goes_on = [&] {
    return (effort.spent() < end || held_ > room_) && !board_.is_coarse_for(monitor.upper_bound());
  };
  while (!stack.empty() && goes_on()) {
    const Node node = std::move(stack.back());
    stack.pop_back();
    if (node.placement.bound > board_.limit(monitor.upper_bound())) continue;
    Remainder remainder =
        node.parent ? Remainder(board_, *node.parent, node.placement.cell) : Remainder(board_);
    remainder.bound = node.placement.bound;
    const std::size_t bytes = remainder.bytes();
    monitor.count(Counter::nodes, 1);
    effort.spend_or_throw(500 + static_cast<Work>(bytes / 5));
    const std::vector<Placement> placements = expander.expand(remainder);
    if (placements.empty()) continue;

    const std::size_t held = bytes + 2 * sizeof(Node) * placements.size();
    held_ += held;
    const std::shared_ptr<const Remainder> parent(new Remainder(std::move(remainder)),
                                                  [this, held](const Remainder* done) {
                                                    held_ -= held;
                                                    delete done;
                                                  });
    for (const Placement& placement : placements) stack.push_back({parent, placement});
  }
}

// While the tree has closed little of the root's gap, solutions may be all that the user gets.
double BoardSearch::tabu_share(const Monitor& monitor) {
  const std::lock_guard lock(mutex_);
  const Score root = root_bound_.value_or(0);
  const Score gap = std::max<Score>(board_.limit(monitor.upper_bound()) - root, 1);
  const double closed = static_cast<double>(bound_ - root) / static_cast<double>(gap);
  return tuning_.assignment_tabu_effort * std::max(kLeastTabuShare, 1 - closed / kHopefulPart);
}

BoardSearch::End BoardSearch::search(int worker, Turn& turn) {
  Effort effort(turn);
  TabuSearch tabu(board_, seed_ + 1 + worker, tuning_.isa);
  Expander expander(board_, symmetries_, tuning_, turn, effort);
  std::vector<Node> stack;
  while (!board_.is_coarse_for(turn.upper_bound())) {
    std::optional<Node> node = open_.borrow();
    if (!node) {
      if (!turn.pass()) return End::over;
      continue;
    }
    const Score taken = node->placement.bound;
    const Work before = effort.spent();
    stack.push_back(std::move(*node));
    dive(stack, expander, turn, effort);
    if (!hand_back(taken, stack, turn)) return End::over;
    const auto work = static_cast<Work>(tabu_share(turn) * (effort.spent() - before));
    tabu.run(work, turn, effort);
  }
  return End::too_coarse;
}

BoardSearch::End BoardSearch::work(Turn& turn) {
  if (const int worker = workers_++; worker < most_workers_) {
    End end = End::over;
    unless_stopped([&] { end = search(worker, turn); });
    return end;
  }
  while (!board_.is_coarse_for(turn.upper_bound())) {
    if (!turn.pass()) return End::over;
  }
  return End::too_coarse;
}

}  // namespace arbopt
