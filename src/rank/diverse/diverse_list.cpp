// The first solution comes from an ordinary solve. Under `auto`, and where costs add up, the others
// come from a DistantSearch. Otherwise each distance joins a copy of the model as a constraint,
// which any method and any valuation can take.
#include "rank/diverse/diverse_list.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

#include "model/constraint.hpp"
#include "network/footprint.hpp"
#include "plan/memory.hpp"
#include "plan/solve.hpp"
#include "rank/diverse/distant_search.hpp"
#include "run/watch.hpp"

namespace arbopt {
namespace {

/// A gap that the first solution closes.
constexpr double kAnyGap = 1e100;

class DiverseList final : public RankedList {
 public:
  DiverseList(Model model, Options options, const RankOptions& wanted, const Tuning& tuning)
      : model_(std::move(model)),
        options_(std::move(options)),
        settings_(settings_for(model_, options_, tuning)),
        within_(wanted.within),
        distance_(wanted.distance.value_or(1)),
        is_counted_(kept_variables(static_cast<int>(model_.variables().size()), wanted)),
        left_(wanted.best.value_or(std::numeric_limits<std::uint64_t>::max())),
        summary_{.sense = model_.sense(),
                 .method = std::string(name_of(options_.method)),
                 .stats = {{"nodes", 0}}} {
    if (options_.on_progress) {
      options_.on_progress = [this, show = options_.on_progress](Progress progress) {
        progress.seconds = stopwatch_.seconds();
        if (!listed_.empty()) progress.objective = progress.bound = summary_.objective;
        show(progress);
      };
    }
    settings_.on_progress = options_.on_progress;
    settings_.start.clear();
  }

  std::optional<Solution> next() override {
    if (left_ == 0 || has_stopped_ || is_exhausted_) return {};
    Result found = find_next(false);
    if (!found.assignment || !found.objective) return {};
    --left_;
    listed_.push_back(*found.assignment);
    return Solution{std::move(*found.objective), std::move(*found.assignment), !has_stopped_};
  }

  bool is_exhausted() override {
    if (has_stopped_ || is_exhausted_) return is_exhausted_;
    find_next(!listed_.empty() && !within_);
    return is_exhausted_;
  }

  Result result() const override {
    Result result = summary_;
    result.seconds = stopwatch_.seconds();
    return result;
  }

 private:
  /// The result has an assignment only if that belongs in the list.
  Result find_next(bool any_will_do) {
    if (listed_.empty()) {
      summary_ = solve(model_, with_time_left(options_), settings_.tuning);
      return concluded(summary_, false);
    }
    if (std::ranges::count(is_counted_, true) < distance_) {
      return concluded({.status = Status::infeasible}, false);
    }
    if (!std::exchange(has_tried_encoding_, true)) encode_if_suitable();
    const double gap = any_will_do ? kAnyGap : 0;
    Result found = encoding_ ? search_network(*encoding_, gap) : solve_constrained_model(gap);
    ++found.stats[std::string(kCounterNames[static_cast<int>(Counter::subproblems)])];
    add_statistics(found, summary_);
    if (found.assignment) check_distances(*found.assignment);
    return concluded(std::move(found), any_will_do);
  }

  Result concluded(Result found, bool any_will_do) {
    const bool is_proved = found.status == Status::optimal || found.status == Status::infeasible;
    if (within_ && found.objective && summary_.objective &&
        !is_within(*found.objective, *summary_.objective, *within_)) {
      found.assignment.reset();
    }
    is_exhausted_ = is_proved && !found.assignment;
    has_stopped_ = !is_proved && !(any_will_do && found.assignment);
    return found;
  }

  Options with_time_left(Options options) const {
    if (options.time_limit)
      options.time_limit = std::max(0.0, *options.time_limit - stopwatch_.seconds());
    return options;
  }

  /// A domain that is cut has lost values that differ from each other.
  void encode_if_suitable() {
    if (settings_.method != Method::automatic || !settings_.order.empty()) return;
    std::optional<AnyEncoding> any = encode_for_method(model_, settings_, stopwatch_, true);
    Encoding* sum = any ? std::get_if<Encoding>(&*any) : nullptr;
    if (sum != nullptr && sum->cut.all().empty() && !sum->is_truncated) encoding_ = std::move(*sum);
  }

  Result search_network(const Encoding& encoding, double gap) {
    Distances distances{.is_counted = is_counted_};
    distances.is_counted.resize(encoding.network.variable_count());
    for (const Assignment& other : listed_)
      distances.others.push_back({encoding.extended(other), distance_});
    Settings own = settings_;
    own.gap = gap;
    const Assignment& last = distances.others.back().values;
    take_memory(own, 3 * listed_.size() * heap_bytes(last));
    const auto search = [&](const Encoding&, const Settings& settings, Monitor& monitor) {
      // The last solution was the best under fewer conditions.
      monitor.report_bound(encoding.network.cost_of(last));
      try {
        unless_stopped([&] { search_.run(encoding.network, distances, settings, monitor); });
      } catch (const std::bad_alloc&) {
        // The list ends with what has been found.
      }
    };
    Result found = solve_encoded(model_, encoding, own, stopwatch_, search);
    verify(model_, own, found);
    return found;
  }

  Result solve_constrained_model(double gap) const {
    Constraint rule{.kind = "distance", .is_hard = true};
    std::vector<int> scope;
    for (int variable = 0; variable < std::ssize(is_counted_); ++variable) {
      if (!is_counted_[variable]) continue;
      scope.push_back(variable);
      rule.sizes.push_back(model_.variables()[variable].size);
    }
    Model constrained = model_;
    for (const Assignment& other : listed_) {
      Tally same{.penalty_rule = {.most = std::ssize(scope) - distance_}};
      for (int position = 0; position < std::ssize(scope); ++position)
        same.terms.push_back({{position, other[scope[position]]}});
      rule.rule = Tallies{.tallies = {std::move(same)}, .is_linear = true};
      constrained.add_constraint(scope, std::make_shared<Constraint>(rule), "distance");
    }
    Options options = with_time_left(options_);
    options.valuation = settings_.valuation;
    options.gap = gap;
    options.start.clear();
    Result found = solve(constrained, options, settings_.tuning);
    if (found.assignment) found.objective = evaluate(model_, *found.assignment, options.valuation);
    return found;
  }

  void check_distances(const Assignment& solution) const {
    for (const Assignment& other : listed_) {
      int distance = 0;
      for (std::size_t i = 0; i < other.size(); ++i)
        distance += is_counted_[i] && solution[i] != other[i];
      if (distance < distance_) throw std::logic_error("the solution found is too near another");
    }
  }

  const Stopwatch stopwatch_;
  const Model model_;
  Options options_;
  Settings settings_;  ///< for the encoding
  const std::optional<double> within_;
  const int distance_;
  const std::vector<bool> is_counted_;
  std::uint64_t left_;

  std::vector<Assignment> listed_;
  Result summary_;  ///< the first solve's, with the statistics of all
  bool has_stopped_ = false;
  bool is_exhausted_ = false;

  bool has_tried_encoding_ = false;
  std::optional<Encoding> encoding_;
  DistantSearch search_;
};

}  // namespace

std::unique_ptr<RankedList> diverse_list(Model model, const Options& options,
                                         const RankOptions& wanted, const Tuning& tuning) {
  if (wanted.distance < 1) throw Error("--distance must be at least 1");
  return std::make_unique<DiverseList>(std::move(model), options, wanted, tuning);
}

}  // namespace arbopt
