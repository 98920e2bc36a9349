#include "rank/pareto/tracer.hpp"

#include <algorithm>
#include <utility>

#include "network/footprint.hpp"
#include "plan/memory.hpp"
#include "rank/pareto/box_searches.hpp"

namespace arbopt {

Tracer::Tracer(const TwoObjectives& objectives, Front& front, Settings settings, Monitor& monitor)
    : objectives_(objectives), front_(front), settings_(std::move(settings)), monitor_(monitor) {
  row_ = objectives.as_row(row_objective_);
  if (!row_) row_ = objectives.as_row(row_objective_ = 0);
}

Cost Tracer::minimise(const Network& network, Assignment hint) {
  return minimise_aside(
      network, std::move(hint), settings_, monitor_,
      [&](const Assignment& found) { front_.offer(objectives_.costs_of(found), found); });
}

void Tracer::advance() {
  Effort effort(monitor_);
  const CostPair& tops = objectives_.tops();
  if (!monitor_.spend(0) || front_.has_outgrown_memory()) throw Stopped();
  if (ends_found_ < 2) {
    const int objective = ends_found_++;
    const Cost least = minimise(objectives_.alone(objective, tops[objective], effort), {});
    (objective == 0 ? edge_ : least_second_) = least;
    if (least >= tops[objective]) edge_ = tops[0];
    return;
  }

  const auto line = [&] {
    const std::optional<CostPair> left = front_.best(1, edge_ + 1);
    return std::pair(left, left ? front_.next_corner(*left) : std::nullopt);
  };
  const auto [left, right] = line();
  if (!left || !right) {
    edge_ = tops[0];
    return;
  }
  const CostPair high{std::min((*right)[0], tops[0]), std::min((*left)[1], tops[1])};
  Box box(objectives_, front_, {edge_, least_second_}, high, objectives_.through(*left, *right),
          monitor_);
  if (!box.is_complete()) {
    Assignment hint = front_.solution_of(*left);
    Network sum = objectives_.weighted(box.weighting, box.upper_bound(), effort);
    const Cost ceiling = std::exchange(sum.top, std::min(sum.top, sum.cost_of(hint)));
    box.report_bound(minimise(sum, std::move(hint)));
    if (line() != std::pair(left, right)) return;
    sum.top = ceiling;
    if (!box.is_complete()) complete(box, sum);
  }
  edge_ = high[0];
}

void Tracer::complete(Box& box, const Network& sum) {
  Settings each = settings_;
  std::vector<Entrant> entrants;
  if (sum.constraints.empty()) {
    entrants.push_back({Method::bucket, "its tables guided a sweep over pairs of costs",
                        [&](Turn& turn) { sweep_box(box, sum, sweeper_, each, turn); }});
  }
  if (row_) {
    entrants.push_back({Method::automatic, "one objective became a constraint", [&](Turn& turn) {
                          step_through_box(box, row_objective_, *row_, each, turn);
                        }});
  }
  entrants.push_back({Method::bb, "it listed the solutions near a weighted optimum",
                      [&](Turn& turn) { branch_in_box(box, sum, each, turn); }});
  each.threads = 1;
  take_memory(each, own_footprint(sum));
  take_memory(each, each.memory_bytes - each.memory_bytes / entrants.size());
  monitor_.count(Counter::subproblems, 1);
  heats_.run(std::move(entrants), settings_, box);
  if (!box.is_complete()) throw Stopped();
}

}  // namespace arbopt
