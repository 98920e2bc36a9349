#include "simplify/simplified.hpp"

#include <numeric>

#include "network/footprint.hpp"
#include "network/planted.hpp"
#include "simplify/dead_values.hpp"
#include "simplify/split.hpp"

namespace arbopt {
namespace {

std::size_t value_count(const Network& network) {
  return std::accumulate(network.sizes.begin(), network.sizes.end(), std::size_t{0});
}

std::size_t selection_bytes(std::span<const int> sizes) {
  std::size_t values = 0;
  for (const int size : sizes) values += many_values(size);
  return sizeof(int) * values;
}

/// What a step takes for the values of large domains before it counts anything: a selection, and
/// a few rows as long as the longest.
std::size_t bytes_to_begin(std::span<const int> sizes) {
  constexpr std::size_t kRowBytesPerValue = 24;
  if (sizes.empty()) return 0;
  return selection_bytes(sizes) + kRowBytesPerValue * many_values(std::ranges::max(sizes));
}

/// A selection is free to leave the planted solution out: the steps that must not have checked.
void carry_planted(const Network& whole, const Assignment& planted, const LiveValues& selection,
                   Network& rest) {
  const std::optional<Cost> cost = planted_cost(whole, planted, whole.top);
  if (!cost || selection.widen(selection.narrow(planted)) != planted) return;
  rest.planted = selection.narrow(planted);
  check_no_dearer(rest, cost, "the restriction of a network");
}

void give_best_value(const EliminatedVariable& step, std::span<const int> sizes,
                     Assignment& assignment) {
  std::pair best{kInfinite, 0};
  for (int value = 0; value < sizes[step.variable]; ++value) {
    assignment[step.variable] = value;
    Cost total = 0;
    for (const CostFunction& function : step.functions)
      total = saturating_add(total, function.at(assignment, sizes));
    best = std::min(best, {total, value});
  }
  assignment[step.variable] = best.second;
}

}  // namespace

std::size_t Simplified::footprint() const {
  constexpr std::size_t kBytesPerStageVariable = 32;
  std::size_t bytes = own_footprint(network_);
  for (const Stage& stage : stages_) {
    bytes += kBytesPerStageVariable * stage.sizes.size() + selection_bytes(stage.sizes) +
             heap_bytes(stage.eliminated);
    for (const EliminatedVariable& step : stage.eliminated) {
      for (const CostFunction& function : step.functions) bytes += own_footprint(function);
    }
  }
  return bytes;
}

std::size_t Simplified::room_left() const {
  return room_ == kAnyRoom ? room_ : room_ - std::min(footprint(), room_);
}

bool Simplified::restrict_to(LiveValues selection, Effort effort) {
  return restrict_with(std::move(selection), network().planted, effort);
}

bool Simplified::restrict_with(LiveValues selection, const Assignment& planted, Effort& effort) {
  ARBOPT_ASSERT(selection.variable_count() == network().variable_count());
  std::vector<int> sizes = network().sizes;
  const bool is_infeasible = selection.has_empty_domain();
  if (is_infeasible) {
    selection = LiveValues(sizes);
    for (int variable = 0; variable < sizes.size(); ++variable) selection.fix(variable, 0);
  }
  std::size_t room = room_left();
  room -= std::min(room, bytes_to_begin(sizes));
  std::optional<Network> rest = restricted(network(), selection, room, effort);
  if (!rest) return false;
  if (!is_infeasible) carry_planted(network(), planted, selection, *rest);
  network_ = std::move(*rest);
  if (is_infeasible) network_.constant = kInfinite;
  stages_.push_back({std::move(sizes), std::move(selection)});
  return true;
}

bool Simplified::drop_values(bool drops_dominated, Monitor& monitor) {
  if (bytes_to_begin(network().sizes) > room_left()) return false;
  Assignment planted = network().planted;
  LiveValues live = live_values(network(), drops_dominated, planted, monitor);
  Effort effort(monitor);
  const bool is_news = live.dropped() > 0 || stages_.empty();
  if (is_news && !restrict_with(std::move(live), planted, effort)) return false;
  network_.top = std::min(network_.top, monitor.upper_bound());
  return true;
}

bool Simplified::eliminate(Arity arity, Monitor& monitor) {
  if (bytes_to_begin(network_.sizes) > room_left() / 2) return false;
  const std::optional<Cost> cost = planted_cost(network_);
  auto eliminated = eliminate_variables(network_, room_left() / 2, arity, monitor);
  check_no_dearer(network_, cost, "variable elimination");
  monitor.count(Counter::eliminated_variables, eliminated.size());
  LiveValues rest(network_.sizes);
  for (const EliminatedVariable& step : eliminated) {
    rest.fix(step.variable, 0);
    if (cost) network_.planted[step.variable] = 0;
  }
  const bool is_restricted = restrict_to(std::move(rest), Effort(monitor));
  // They can also stay, as variables without functions: lifting overwrites their values.
  if (!is_restricted) stages_.push_back({network_.sizes, LiveValues(network_.sizes)});
  stages_.back().eliminated = std::move(eliminated);
  return is_restricted;
}

void Simplified::tidy(Monitor& monitor) { drop_values(false, monitor); }

void Simplified::reduce(Monitor& monitor, Arity arity) {
  constexpr int kMostRounds = 12;
  constexpr double kWorthAnotherRound = 0.95;
  const auto may_go_on = [&] { return !is_decided() && monitor.spend(0); };
  for (int round = 0; round < kMostRounds; ++round) {
    const auto values_before = static_cast<double>(value_count(network()));
    if (!drop_values(true, monitor) || !may_go_on()) return;
    if (round == 0) {
      const std::optional<Cost> cost = planted_cost(network_);
      split_tables(network_, Effort(monitor));
      check_no_dearer(network_, cost, "the splitting of tables");
    }
    if (!monitor.spend(0) || !eliminate(arity, monitor) || !may_go_on()) return;
    if (static_cast<double>(value_count(network_)) > kWorthAnotherRound * values_before) return;
  }
}

Assignment Simplified::lift(Assignment assignment) const {
  ARBOPT_ASSERT(assignment.size() == network().sizes.size());
  for (auto stage = stages_.rbegin(); stage != stages_.rend(); ++stage) {
    assignment = stage->selection.widen(assignment);
    for (auto step = stage->eliminated.rbegin(); step != stage->eliminated.rend(); ++step) {
      give_best_value(*step, stage->sizes, assignment);
    }
  }
  return assignment;
}

std::vector<int> Simplified::original_variables() const {
  std::vector<int> variables(original_->sizes.size());
  std::iota(variables.begin(), variables.end(), 0);
  for (const Stage& stage : stages_) {
    std::vector<int> left;
    for (int variable = 0; variable < variables.size(); ++variable) {
      if (stage.selection.of(variable).size() > 1) left.push_back(variables[variable]);
    }
    variables = std::move(left);
  }
  return variables;
}

std::vector<Simplified::Origin> Simplified::origins() const {
  std::vector<Origin> origins;
  for (int variable = 0; variable < original_->variable_count(); ++variable) {
    origins.push_back({variable, std::vector<int>(original_->sizes[variable])});
    std::iota(origins.back().values.begin(), origins.back().values.end(), 0);
  }
  for (const Stage& stage : stages_) {
    std::vector<Origin> kept;
    for (int variable = 0; variable < origins.size(); ++variable) {
      if (stage.selection.of(variable).size() < 2) continue;
      Origin& origin = kept.emplace_back(Origin{origins[variable].variable});
      for (const int value : stage.selection.of(variable))
        origin.values.push_back(origins[variable].values[value]);
    }
    origins = std::move(kept);
  }
  return origins;
}

Assignment Simplified::lower(Assignment assignment) const {
  for (const Stage& stage : stages_) assignment = stage.selection.narrow(assignment);
  return assignment;
}

}  // namespace arbopt
