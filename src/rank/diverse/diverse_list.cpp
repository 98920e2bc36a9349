// The first solution comes from an ordinary solve. Under `auto`, and where costs add up, the others
// come from a DistantSearch. Otherwise each distance joins a copy of the model as a constraint,
// which any method and any valuation can take.
#include "rank/diverse/diverse_list.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

#include "network/footprint.hpp"
#include "plan/memory.hpp"
#include "plan/solve.hpp"
#include "rank/diverse/constrained_model.hpp"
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
        distances_{.is_counted =
                       kept_variables(static_cast<int>(model_.variables().size()), wanted)},
        left_(wanted.best.value_or(std::numeric_limits<std::uint64_t>::max())),
        summary_{.sense = model_.sense(),
                 .method = std::string(name_of(options_.method)),
                 .stats = {{"nodes", 0}}} {
    if (options_.on_progress) {
      options_.on_progress = [this, show = options_.on_progress](Progress progress) {
        progress.seconds = stopwatch_.seconds();
        if (!distances_.others.empty()) progress.objective = progress.bound = summary_.objective;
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
    distances_.others.push_back({*found.assignment, distance_});
    return Solution{std::move(*found.objective), std::move(*found.assignment), !has_stopped_};
  }

  bool is_exhausted() override {
    if (has_stopped_ || is_exhausted_) return is_exhausted_;
    try {
      find_next(!distances_.others.empty() && !within_);
    } catch (const Error&) {
      // Nobody has asked for the solution that the method cannot find.
      if (distances_.others.empty()) throw;
    }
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
    if (distances_.others.empty()) {
      summary_ = solve(model_, with_time_left(options_), settings_.tuning);
      return concluded(summary_, false);
    }
    if (std::ranges::count(distances_.is_counted, true) < distance_) {
      return concluded({.status = Status::infeasible}, false);
    }
    has_stopped_ = true;  // if what follows throws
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
    Distances distances = distances_;
    distances.is_counted.resize(encoding.network.variable_count());
    for (auto& other : distances.others) other.values = encoding.extended(other.values);
    Settings own = settings_;
    own.gap = gap;
    const Assignment& last = distances.others.back().values;
    take_memory(own, 3 * distances_.others.size() * heap_bytes(last));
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
    const Valuation valuation = settings_.valuation.value_or(Valuation::weighted);
    const Model constrained = with_distance_constraints(
        model_, valuation, summary_.objective.value_or(Objective()), distances_);
    Options options = with_time_left(options_);
    options.valuation = valuation;
    options.gap = gap;
    options.start.clear();
    // No cluster of a given decomposition covers a distance, but its order still serves.
    options.decomposition.reset();
    options.order = settings_.order;
    Result found = solve(constrained, options, settings_.tuning);
    if (found.assignment) found.objective = evaluate(model_, *found.assignment, valuation);
    return found;
  }

  void check_distances(const Assignment& solution) const {
    for (const auto& [other, least] : distances_.others) {
      int distance = 0;
      for (std::size_t i = 0; i < other.size(); ++i)
        distance += distances_.is_counted[i] && solution[i] != other[i];
      if (distance < least) throw std::logic_error("the solution found is too near another");
    }
  }

  const Stopwatch stopwatch_;
  const Model model_;
  Options options_;
  Settings settings_;  ///< for the encoding
  const std::optional<double> within_;
  const int distance_;
  Distances distances_;  ///< from the solutions listed
  std::uint64_t left_;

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
