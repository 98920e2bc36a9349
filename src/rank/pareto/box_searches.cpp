#include "rank/pareto/box_searches.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "network/footprint.hpp"
#include "plan/pipeline.hpp"
#include "propagate/engine.hpp"
#include "run/stand_in_monitors.hpp"
#include "search/brancher.hpp"

namespace arbopt {
namespace {

/// The two objectives. A function is charged at the last of its variables that has a choice.
class BothTotals final : public SideCosts {
 public:
  explicit BothTotals(const Box& box) : box_(box), both_(box.objectives.both()) {}

  std::vector<Cost> begin(const BucketTree& tree) override {
    const auto place = [&](int v) { return both_.sizes[v] > 1 ? tree.number[v] : -1; };
    std::vector<std::pair<int, int>> due;
    for (int index = 0; index < std::ssize(both_.functions); ++index)
      due.emplace_back(std::ranges::max(both_.functions[index].scope, {}, place), index);
    due_ = Lists(both_.variable_count(), due);
    return {box_.objectives.constants()[0], box_.objectives.constants()[1]};
  }

  Work charge(int variable, const Assignment& assignment, std::span<Cost> added) const override {
    std::ranges::fill(added, 0);
    for (const int index : due_[variable]) {
      Cost& total = added[box_.objectives.objective_of(index)];
      total = saturating_add(total, both_.functions[index].at(assignment, both_.sizes));
    }
    return 10 * std::ssize(due_[variable]);
  }

  bool admits(int /*variable*/, std::span<const Cost> totals) const override {
    return totals[0] < box_.high[0] && totals[1] < box_.high[1];
  }

 private:
  const Box& box_;
  const Network& both_;
  Lists due_;
};

/// An engine has one level for each decision of the path that it has taken.
class BoxBrancher {
 public:
  BoxBrancher(const Box& box, const Network& sum, const Settings& settings, Monitor& monitor)
      : box_(box),
        options_(settings),
        monitor_(monitor),
        effort_(monitor),
        brancher_(settings.tuning) {
    // Both would lose solutions that are not optimal.
    options_.tuning.dominance = options_.tuning.elimination = false;
    options_.memory_bytes /= 3;
    engine_ = Engine::create(sum, sum.top, options_, monitor);
  }
  BoxBrancher(const BoxBrancher&) = delete;
  BoxBrancher& operator=(const BoxBrancher&) = delete;
  ~BoxBrancher() { monitor_.count(Counter::nodes, nodes_); }

  void run() {
    for (bool is_alive = engine_->propagate();; is_alive = take_last_decision()) {
      if (engine_->stopped()) return;
      if (is_alive && engine_->free_variables().empty()) {
        engine_->complete(solution_);
        monitor_.report_solution(solution_, engine_->lower_bound());
        effort_.spend_or_throw(10 * std::ssize(box_.objectives.both().functions));
        watchful_until_ = nodes_ + kWatchfulNodes;
      } else if (is_alive && (nodes_ >= watchful_until_ || can_reach_gap())) {
        path_.push_back({brancher_.choose(*engine_)});
        continue;
      }
      if (!backtrack()) return monitor_.report_exhausted();
    }
  }

 private:
  /// The two further bounds would triple the work of a node, and seldom cut far from solutions. So
  /// they are asked for this long after a solution, or after a cut of their own.
  static constexpr std::int64_t kWatchfulNodes = 16;

  struct Branch {
    Decision decision;
    bool is_second = false;
  };
  struct Objective {
    Network network;
    std::unique_ptr<Engine> engine;
    bool has_solutions = true;
  };

  bool take_last_decision() {
    ++nodes_;
    engine_->set_upper_bound(monitor_.upper_bound());
    engine_->push();
    if (engine_->lower_bound() >= engine_->upper_bound()) return false;
    if (engine_->decide(path_.back().decision)) return true;
    brancher_.note_failure(path_.back().decision);
    return false;
  }

  bool backtrack() {
    while (!path_.empty() && path_.back().is_second) path_.pop_back();
    if (path_.empty()) return false;
    path_.back() = {path_.back().decision.negated(), true};
    for (Engine* engine : {engine_.get(), sides_[0].engine.get(), sides_[1].engine.get()}) {
      while (engine != nullptr && engine->depth() >= std::ssize(path_)) engine->pop();
    }
    return true;
  }

  bool can_reach_gap() {
    const CostPair low{std::max(box_.low[0], bound_on(0)), std::max(box_.low[1], bound_on(1))};
    std::size_t steps = 0;
    const Cost ceiling = box_.front.ceiling(low, box_.high, box_.weighting, steps);
    effort_.spend_or_throw(100 + 20 * static_cast<Work>(steps));
    if (engine_->lower_bound() < ceiling) return true;
    watchful_until_ = nodes_ + kWatchfulNodes;
    return false;
  }

  /// Catches up with the path.
  Cost bound_on(int objective) {
    auto& [network, engine, has_solutions] = sides_[objective];
    if (!engine) {
      network = box_.objectives.alone(objective, box_.high[objective], effort_);
      engine = Engine::create(network, network.top, options_, monitor_);
      has_solutions = engine->propagate();
    }
    while (has_solutions && engine->depth() < std::ssize(path_)) {
      engine->push();
      if (engine->decide(path_[engine->depth() - 1].decision)) continue;
      engine->pop();
      return kInfinite;
    }
    return has_solutions ? engine->lower_bound() : kInfinite;
  }

  const Box& box_;
  EngineOptions options_;
  Monitor& monitor_;
  Effort effort_;
  Brancher brancher_;
  std::unique_ptr<Engine> engine_;
  std::array<Objective, 2> sides_;
  std::vector<Branch> path_;
  Assignment solution_;
  std::int64_t nodes_ = 0;
  std::int64_t watchful_until_ = 0;
};

}  // namespace

void sweep_box(const Box& box, const Network& sum, Sweeper& sweeper, const Settings& settings,
               Monitor& monitor) {
  BothTotals totals(box);
  sweeper.run(sum, totals, settings, monitor);
}

void branch_in_box(const Box& box, const Network& sum, const Settings& settings, Monitor& monitor) {
  const MethodRow& search = row_for({.method = Method::hbfs});
  Settings own = settings;
  for (int engine = 0; engine < 3; ++engine) {
    if (!has_room_for(search, Bulk(sum), own)) return;
    make_room_for(search, Bulk(sum), own);
  }
  if (sum.top <= sum.constant) return monitor.report_exhausted();
  BoxBrancher(box, sum, own, monitor).run();
}

void step_through_box(const Box& box, int objective, const NativeConstraint& row,
                      const Settings& settings, Monitor& monitor) {
  const int other = 1 - objective;
  Effort effort(monitor);
  Network network = box.objectives.alone(other, box.high[other], effort);
  network.constraints.push_back(row);
  const Cost constant = box.objectives.constants()[objective];
  const auto best_below = [&](Cost limit) {
    const std::optional<CostPair> point = box.front.best(other, limit);
    return point && (*point)[other] < box.high[other] ? point : std::nullopt;
  };
  for (Cost limit = box.high[objective]; limit > std::max(constant, box.low[objective]);) {
    network.constraints.back().most = std::min(row.most, limit - 1 - constant);
    network.top = best_below(limit).value_or(box.high)[other];
    minimise_aside(network, {}, settings, monitor, [&](const Assignment& solution) {
      // These may lie above the ceiling, where the monitor would not pass them on.
      box.front.offer(box.objectives.costs_of(solution), solution);
    });
    const std::optional<CostPair> point = best_below(limit);
    if (!point) break;
    limit = (*point)[objective];
  }
  monitor.report_exhausted();
}

Cost minimise_aside(const Network& network, Assignment hint, const Settings& settings,
                    Monitor& monitor, std::function<void(const Assignment&)> on_solution) {
  if (network.constant >= network.top) return network.top;
  monitor.count(Counter::subproblems, 1);
  SideSolve<Cost> side(monitor, network.top, std::move(on_solution), {.hint = std::move(hint)});
  run_on_copy(network, settings, side);
  if (!side.is_decided()) throw Stopped();
  return side.upper_bound();
}

}  // namespace arbopt
