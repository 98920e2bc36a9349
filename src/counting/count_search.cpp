#include "counting/count_search.hpp"

#include <algorithm>
#include <new>

#include "counting/lone_constraint.hpp"

namespace arbopt {
namespace {

/// The search recurses, and this many levels fit the stack of any thread.
constexpr int kDeepestCount = 4000;
/// Under costs, a larger domain is halved: the bound refutes many values at once.
constexpr std::size_t kLargestUnhalvedDomain = 10;

}  // namespace

CountSearch::CountSearch(const CountedNetwork& counted, std::span<const int> order,
                         const Settings& settings, SumMonitor& monitor)
    : counted_(counted),
      monitor_(monitor),
      room_(std::max<std::size_t>(settings.memory_bytes / 8, 1 << 16)),
      pruner_(counted.network, settings, monitor),
      engine_(pruner_.engine()),
      effort_(pruner_),
      residual_(counted, engine_, effort_),
      cache_(settings.memory_bytes / 3),
      ranks_(order.size()),
      is_empty_(!engine_.propagate()) {
  for (int rank = 0; rank < order.size(); ++rank) ranks_[order[rank]] = rank;
}

double CountSearch::hit_rate() const {
  return static_cast<double>(hits_) / static_cast<double>(parts_ + 1);
}

bool CountSearch::goes_on() {
  is_spent_ |= effort_.stopped() || engine_.stopped();
  is_cut_short_ |= is_spent_ || pruner_.spent() >= deadline_;
  return !is_cut_short_;
}

/// Whatever ends the search is caught at once, so that each level adds what it has counted so far.
template <class Count>
Natural CountSearch::count_under(std::span<const Decision> decisions, Count count) {
  Natural found = 0;
  if (!goes_on()) return found;
  try {
    if (engine_.depth() >= kDeepestCount || level_bytes_ > room_) throw SearchTooDeep();
    ++nodes_;
    engine_.push();
    if (engine_.decide(decisions)) found = count();
    if (!is_spent_) engine_.pop();
  } catch (const Stopped&) {
    is_spent_ = is_cut_short_ = true;
  } catch (const std::bad_alloc&) {
    is_spent_ = is_cut_short_ = true;
  }
  return found;
}

PartialCount CountSearch::count(const Cube& cube, Work budget) {
  if (is_empty_) return {0, true};
  deadline_ = pruner_.spent() + std::min(budget, std::numeric_limits<Work>::max() / 2);
  is_cut_short_ = false;
  const std::uint64_t earlier_hits = hits_;
  Natural found =
      count_under(cube, [&] { return count_parts(residual_.whole(), counted_.target()); });
  monitor_.count(Counter::nodes, std::exchange(nodes_, 0));
  monitor_.count(Counter::components, std::exchange(components_, 0));
  monitor_.count(Counter::cache_hits, hits_ - earlier_hits);
  return {std::move(found), !is_cut_short_};
}

Natural CountSearch::count_parts(CountedPart whole, Cost target) {
  while (levels_.size() <= engine_.depth()) levels_.emplace_back();
  Level& level = levels_[engine_.depth()];
  PartSplit& split = level.split;
  const std::size_t earlier_items = split.items.capacity();
  residual_.split(whole, split);
  level_bytes_ += 2 * sizeof(int) * (split.items.capacity() - earlier_items);  // with the key
  target -= split.paid;
  if (target < 0 || (target > 0 && split.parts.empty())) return 0;

  Natural product = split.ways;
  if (split.parts.size() > 1) components_ += split.parts.size();
  if (split.parts.size() > 1 && !counted_.is_hard()) {
    const std::vector<WitnessedPart> parts = find_witness(split.parts, target);
    return parts.empty() ? 0 : product * count_apart(parts);
  }
  for (const CountedPart part : split.parts) {
    product *= goes_on() ? count_part(part, target, level) : 0;
    if (product.is_zero()) break;
  }
  return product;
}

Natural CountSearch::count_part(CountedPart part, Cost target, Level& level) {
  if (std::optional<Natural> known = count_without_search(part, target, level))
    return std::move(*known);
  list_branches(part, level.branches);
  Natural sum = 0;
  for (const Decision& branch : level.branches)
    sum += count_under({&branch, 1}, [&] { return count_parts(part, target); });
  if (!is_cut_short_) cache_.store(level.key, target, sum);
  return sum;
}

/// Leaves the part's key in the level.
std::optional<Natural> CountSearch::count_without_search(CountedPart part, Cost target,
                                                         Level& level) {
  ++parts_;
  effort_.spend(200 + 10 * std::ssize(part.variables) + 10 * std::ssize(part.functions));
  residual_.write_key(part, level.key);
  std::optional<Natural> count = cache_.find(level.key, target);
  if (count) {
    ++hits_;
  } else if (part.functions.size() == 1 && target == 0) {
    count = count_lone_constraint(part, residual_, counted_, engine_, room_, effort_);
    if (count) cache_.store(level.key, target, *count);
  }
  return count;
}

void CountSearch::list_branches(CountedPart part, std::vector<Decision>& branches) {
  const auto rank_of = [&](int variable) { return ranks_[variable]; };
  const int variable = !ranks_.empty()      ? std::ranges::max(part.variables, {}, rank_of)
                       : counted_.is_hard() ? residual_.busiest_variable(part)
                                            : engine_.most_constrained(part.variables);
  branches.clear();
  if (counted_.is_hard()) {
    for (const int value : engine_.values(variable)) branches.push_back({variable, value});
  } else {
    const Decision first = first_branch(variable);
    branches = {first, first.negated()};
  }
}

Decision CountSearch::first_branch(int variable) const {
  const int best = engine_.best_value(variable);
  if (engine_.values(variable).size() <= kLargestUnhalvedDomain) return {variable, best};
  const auto [least, most] = std::ranges::minmax(engine_.values(variable));
  const Decision lower{variable, least + (most - least) / 2, Decision::Kind::at_most};
  return lower.allows(best) ? lower : lower.negated();
}

/// Empty if the parts cannot meet the target together, or the search is cut short.
std::vector<CountSearch::WitnessedPart> CountSearch::find_witness(
    std::span<const CountedPart> parts, Cost target) {
  std::vector<int> variables;
  for (const CountedPart part : parts)
    variables.insert(variables.end(), part.variables.begin(), part.variables.end());
  std::vector<WitnessedPart> witness;
  const auto take_witness = [&] {
    Cost total = 0;
    for (const CountedPart part : parts) {
      WitnessedPart& one = witness.emplace_back(WitnessedPart{part, residual_.cost_of(part)});
      for (const int variable : part.variables)
        one.values.push_back({variable, engine_.values(variable)[0]});
      total = saturating_add(total, one.cost);
    }
    if (total != target) witness.clear();
  };

  const int depth = engine_.depth();
  engine_.push();
  std::vector<Decision> path;  // the decisions whose negation is still to be tried
  for (bool is_alive = true; witness.empty() && (is_alive || !path.empty()) && goes_on();) {
    effort_.spend(50 + 3 * std::ssize(variables));
    ++nodes_;
    if (!is_alive) {
      engine_.pop();
      is_alive = engine_.decide(path.back().negated());
      path.pop_back();
    } else if (const int variable = engine_.most_constrained(variables); variable >= 0) {
      engine_.push();
      is_alive = engine_.decide(path.emplace_back(first_branch(variable)));
    } else {
      take_witness();
      is_alive = false;
    }
  }
  while (engine_.depth() > depth) engine_.pop();
  return witness;
}

/// While one half is counted the other has the witness's values, so the engine knows what it costs.
Natural CountSearch::count_apart(std::span<const WitnessedPart> parts) {
  if (parts.size() == 1) return count_parts(parts[0].part, parts[0].cost);
  const auto count_beside = [&](std::span<const WitnessedPart> counted,
                                std::span<const WitnessedPart> fixed) {
    Cube values;
    for (const WitnessedPart& part : fixed)
      values.insert(values.end(), part.values.begin(), part.values.end());
    // Even a search that is cut short knows of the witness.
    return std::max(Natural(1), count_under(values, [&] { return count_apart(counted); }));
  };
  const auto first = parts.first(parts.size() / 2);
  const auto second = parts.subspan(first.size());
  const Natural product = count_beside(first, second);
  return product * count_beside(second, first);
}

std::vector<Cube> CountSearch::cubes(std::size_t wanted) {
  std::deque<Cube> open(1);
  std::vector<Cube> result;
  deadline_ = std::numeric_limits<Work>::max();
  is_cut_short_ = false;
  for (Level level; !open.empty() && open.size() < wanted; open.pop_front()) {
    const Cube cube = open.front();
    level.branches.clear();
    count_under(cube, [&] {
      residual_.split(residual_.whole(), level.split);
      const std::vector<CountedPart>& parts = level.split.parts;
      if (!parts.empty() && parts.back().functions.size() > 1)
        list_branches(parts.back(), level.branches);
      return 0;
    });
    if (level.branches.empty()) result.push_back(cube);
    for (const Decision& branch : level.branches) open.emplace_back(cube).push_back(branch);
  }
  result.insert(result.end(), open.begin(), open.end());
  return result;
}

}  // namespace arbopt
