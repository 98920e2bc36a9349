#include "search/depth_first.hpp"

#include <algorithm>
#include <span>

#include "util/assertion.hpp"
#include "util/effort.hpp"

namespace arbopt {

DepthFirstSearch::DepthFirstSearch(const Network& network, EngineOptions options, Monitor& monitor)
    : network_(network),
      options_(std::move(options)),
      monitor_(monitor),
      brancher_(options_.tuning) {}

DepthFirstSearch::~DepthFirstSearch() {
  monitor_.count(Counter::nodes, nodes_);
  monitor_.count(Counter::backtracks, backtracks_);
  monitor_.count(Counter::replayed_decisions, replayed_);
}

Cost DepthFirstSearch::ceiling() const {
  if (collector_ == nullptr) return monitor_.upper_bound();
  return std::min(collector_->ceiling(), ceiling_below_kept_.value_or(kInfinite));
}

/// Starts afresh when a better solution lets narrower costs do.
bool DepthFirstSearch::prepare_root() {
  const Cost upper_bound = ceiling();
  if (upper_bound == root_upper_bound_) return true;
  const int bits = Engine::cost_bits(network_, upper_bound, options_);
  if (bits != cost_bits_) {
    engine_.reset();
    engine_ = Engine::create(network_, upper_bound, options_, monitor_);
    cost_bits_ = bits;
  }
  brancher_.prefer(monitor_.best_solution());
  engine_->set_upper_bound(upper_bound);
  if (!engine_->propagate()) return false;
  root_upper_bound_ = upper_bound;
  return true;
}

void DepthFirstSearch::follow_upper_bound() {
  const Cost upper_bound = ceiling();
  if (upper_bound >= engine_->upper_bound()) return;
  engine_->set_upper_bound(upper_bound);
  brancher_.prefer(monitor_.best_solution());
}

/// The kept variables go first. Below them, only the best way to finish is wanted.
Decision DepthFirstSearch::choose() {
  if (keeps_all_) return brancher_.choose(*engine_);
  while (settled_ < kept_.size() && !engine_->is_free(kept_[settled_])) ++settled_;
  if (const auto rest = std::span(kept_).subspan(settled_); !rest.empty())
    return brancher_.choose(
        *engine_, rest.first(std::min(rest.size(), options_.tuning.branching_candidates)));
  if (!ceiling_below_kept_) {
    engine_->complete(solution_);
    ceiling_below_kept_ = collector_->ceiling_for(solution_);
  }
  return brancher_.choose(*engine_);
}

bool DepthFirstSearch::take(const Decision& decision) {
  constexpr int kNodesBetweenLooks = 32;
  path_.push_back(decision);
  if (collector_ != nullptr) {
    engine_->set_upper_bound(ceiling());
    if (engine_->lower_bound() >= engine_->upper_bound()) return false;
  }
  if (++nodes_ % kNodesBetweenLooks == 0) follow_upper_bound();
  if (engine_->decide(decision)) return true;
  brancher_.note_failure(decision);
  return false;
}

void DepthFirstSearch::record_solution() {
  engine_->complete(solution_);
  ARBOPT_ASSERT(network_.cost_of(solution_) == engine_->lower_bound());
  if (collector_ == nullptr) {
    monitor_.report_solution(solution_, engine_->lower_bound());
    return follow_upper_bound();
  }
  collector_->add(solution_, engine_->lower_bound());
  if (ceiling_below_kept_) ceiling_below_kept_ = engine_->lower_bound();
}

void DepthFirstSearch::explore(const Subproblem& subproblem, std::int64_t backtrack_limit,
                               std::vector<Subproblem>& open) {
  is_cut_short_ = !unless_stopped([&] {
    if (!prepare_root()) return;
    ARBOPT_ASSERT(engine_->depth() == 0 && forks_.empty());
    subproblem.copy_decisions(path_);
    replayed_ += subproblem.length;
    ++nodes_;
    engine_->push();
    if (engine_->decide(path_)) dive(subproblem.bound, backtrack_limit, open);
    hand_back(open);
  });
  if (is_cut_short_) open.push_back(subproblem);
}

bool DepthFirstSearch::survives(const Decision& decision) {
  engine_->push();
  const bool is_alive = engine_->decide(decision);
  engine_->pop();
  if (!is_alive) brancher_.note_failure(decision);
  return is_alive;
}

double DepthFirstSearch::estimate_nodes(const Subproblem& subproblem, Rng& rng) {
  double nodes = 1;
  is_cut_short_ = !unless_stopped([&] {
    if (!prepare_root()) return;
    subproblem.copy_decisions(path_);
    engine_->push();
    bool is_alive = engine_->decide(path_);
    for (double paths = 1; is_alive && !engine_->free_variables().empty() && !engine_->stopped();) {
      nodes += 2 * paths;
      Decision first = choose();
      if (rng.chance(0.5)) first = first.negated();
      const bool has_two_ways = survives(first);
      engine_->push();
      is_alive = engine_->decide(first.negated());
      if (is_alive) {
        paths *= has_two_ways ? 2 : 1;
        continue;
      }
      brancher_.note_failure(first);
      engine_->pop();
      is_alive = has_two_ways && engine_->decide(first);
    }
    while (engine_->depth() > 0) engine_->pop();
  });
  return nodes;
}

bool DepthFirstSearch::list(Collector<Cost>& collector) && {
  if (collector.ceiling() <= network_.constant) return true;
  ARBOPT_ASSERT(!engine_ && collector.kept().size() == network_.variable_count());
  collector_ = &collector;
  // Both would lose runners-up.
  options_.tuning.dominance = options_.tuning.elimination = false;
  for (int variable = 0; variable < network_.variable_count(); ++variable) {
    if (collector.kept()[variable]) kept_.push_back(variable);
  }
  keeps_all_ = kept_.size() == network_.variable_count();
  std::vector<Subproblem> open;
  is_cut_short_ = !unless_stopped([&] {
    if (prepare_root()) dive(network_.constant, kNoLimit, open);
  });
  return !stopped();
}

/// From a propagated node. The branches that it leaves untried stay in forks_.
void DepthFirstSearch::dive(Cost bound, std::int64_t backtrack_limit,
                            std::vector<Subproblem>& open) {
  for (bool is_alive = true; is_alive || !forks_.empty();) {
    if (is_alive) bound = std::max(bound, engine_->lower_bound());
    if (is_alive && engine_->free_variables().empty()) {
      record_solution();
      is_alive = false;
    } else if (is_alive && engine_->stopped()) {
      return open.push_back(Subproblem::of(path_, bound));
    } else if (is_alive) {
      const Decision decision = choose();
      forks_.push_back({static_cast<int>(path_.size()), bound, settled_});
      engine_->push();
      is_alive = take(decision);
    } else if (--backtrack_limit < 0 || engine_->stopped()) {
      return;
    } else {
      const Fork fork = forks_.back();
      forks_.pop_back();
      const Decision other = path_[fork.position].negated();
      path_.resize(fork.position);
      engine_->pop();
      ++backtracks_;
      bound = fork.bound;
      settled_ = fork.settled;
      if (settled_ < kept_.size()) ceiling_below_kept_.reset();
      // The ceiling of a listing may just have risen.
      is_alive = (collector_ != nullptr || bound < engine_->upper_bound()) && take(other);
    }
  }
}

void DepthFirstSearch::hand_back(std::vector<Subproblem>& open) {
  if (!forks_.empty()) {
    path_.resize(forks_.back().position + 1);
    const auto path = std::make_shared<const std::vector<Decision>>(path_);
    for (const Fork& fork : forks_) {
      if (fork.bound < engine_->upper_bound())
        open.push_back({fork.bound, path, fork.position + 1, true});
    }
    forks_.clear();
  }
  while (engine_->depth() > 0) engine_->pop();
}

}  // namespace arbopt
