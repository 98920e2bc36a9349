// two models -> two networks -> tracer -> checked points.
#include "rank/pareto/pareto_list.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <stdexcept>
#include <utility>

#include "arbopt/io.hpp"
#include "network/footprint.hpp"
#include "plan/memory.hpp"
#include "plan/pipeline.hpp"
#include "plan/run_monitor.hpp"
#include "plan/solve.hpp"
#include "rank/pareto/tracer.hpp"

namespace arbopt {
namespace {

void check_front_request(const Model& first, const Model& second, const Options& options,
                         const RankOptions& wanted) {
  const auto refuse = [](bool is_given, std::string_view flag) {
    if (is_given) throw Error(fmt::format("{} does not apply to --pareto", flag));
  };
  refuse(wanted.within.has_value(), "--within");
  refuse(wanted.project.has_value(), "--project");
  refuse(wanted.distance.has_value(), "--distance");
  refuse(!options.start.empty(), "--start");
  refuse(!options.order.empty() || options.decomposition, "--order");
  if (options.method != Method::automatic)
    throw Error("--pareto chooses its own methods; leave --method out");
  if (options.valuation.value_or(Valuation::weighted) != Valuation::weighted)
    throw Error("--pareto compares two sums of costs; leave --valuation out");
  try {
    merge_levels({first, second});
  } catch (const Error& error) {
    throw Error(fmt::format("--pareto joins its models as levels, and {}", error.what()));
  }
}

Cost in_decimals(const Objective& objective, int decimals) {
  Cost units = objective.units.front();
  for (int i = objective.decimals; i < decimals; ++i) {
    if (__builtin_mul_overflow(units, 10, &units))
      throw Error(fmt::format("cost overflow: a total passes 2^63 at {} decimals", decimals));
  }
  return units;
}

class ParetoList final : public RankedList {
 public:
  ParetoList(std::array<Model, 2> models, const Options& options, std::uint64_t most,
             const Tuning& tuning)
      : models_(std::move(models)),
        settings_(settings_for(models_[0], options, tuning)),
        left_(most),
        monitor_(nothing_, settings_, stopwatch_) {
    has_stopped_ = !unless_stopped([&] { prepare(); });
  }

  std::optional<Solution> next() override {
    const std::optional<CostPair> point = left_ > 0 ? next_point() : std::nullopt;
    if (!point) return {};
    --left_;
    last_given_ = (*point)[0];
    Solution solution = checked(*point);
    if (!first_) first_ = solution;
    return solution;
  }

  bool is_exhausted() override { return !next_known() && !next_point() && !has_stopped_; }

  Result result() const override {
    Result result = monitor_.result();
    result.method = name_of(Method::automatic);
    result.reason = front_ && front_->has_outgrown_memory()
                        ? "it stopped when the front filled the memory limit"
                        : "it solved weighted sums, and searched the gaps between their optima";
    result.status = is_empty_ ? Status::infeasible : Status::unknown;
    if (first_) {
      result.status = first_->is_proved ? Status::optimal : Status::feasible;
      result.objective = first_->objective;
      result.assignment = first_->assignment;
      if (first_->is_proved) result.bound = first_->objective;
    }
    result.sense = models_[0].sense();
    result.seconds = stopwatch_.seconds();
    return result;
  }

 private:
  void prepare() {
    // Domains are cut later, for both networks alike.
    const int small_domain =
        std::exchange(settings_.tuning.small_domain, std::numeric_limits<int>::max());
    std::array<Network, 2> networks;
    for (int i = 0; i < 2; ++i) {
      std::optional<AnyEncoding> any = encode_for_method(models_[i], settings_, stopwatch_, true);
      if (!any) throw Stopped();
      auto& encoding = std::get<Encoding>(*any);
      if (encoding.is_truncated) {
        throw Error(fmt::format(
            "cost overflow: the totals of model {} span 2^62 or more; give it a bound", i + 1));
      }
      monitor_.count(Counter::helper_variables, encoding.helpers.size());
      networks[i] = std::move(encoding.network);
      decoders_[i] = std::move(encoding.decode);
    }
    settings_.tuning.small_domain = small_domain;  // the engines read it too
    const auto check_stop = [&] {
      if (!monitor_.spend(0)) throw Stopped();
    };
    try {
      objectives_.emplace(std::move(networks[0]), std::move(networks[1]),
                          static_cast<int>(models_[0].variables().size()),
                          EncodingOptions{.small_domain = small_domain, .check_stop = check_stop});
    } catch (const NetworkTooLarge&) {
      throw MemoryShortage(describe_shortage(settings_, "encoding", settings_.memory_bytes));
    }
    require_room_for_values(Bulk(objectives_->both()), settings_);
    // An eighth of the memory is for the points, but a few always have room.
    Settings own = settings_;
    take_memory(own, settings_.memory_bytes / 8);
    front_.emplace(std::max(settings_.memory_bytes / 8, std::size_t{1} << 20));
    tracer_.emplace(*objectives_, *front_, std::move(own), monitor_);
  }

  /// Proved or not.
  std::optional<CostPair> next_known() const {
    if (!objectives_ || !front_) return {};
    const CostPair& tops = objectives_->tops();
    std::optional<CostPair> point = front_->after(last_given_);
    while (point && (*point)[1] >= tops[1]) point = front_->after((*point)[0]);
    return point && (*point)[0] < tops[0] ? point : std::nullopt;
  }

  /// After a stop, it goes on with the points that are not proved.
  std::optional<CostPair> next_point() {
    if (!tracer_) return {};
    while (true) {
      const std::optional<CostPair> point = next_known();
      if (has_stopped_ || (point && (*point)[0] < tracer_->edge())) return point;
      if (tracer_->is_finished()) {
        is_empty_ = !first_;
        return {};
      }
      try {
        has_stopped_ = !unless_stopped([&] { tracer_->advance(); });
      } catch (const std::bad_alloc&) {
        has_stopped_ = true;
      }
      monitor_.rethrow_callback_failure();
    }
  }

  // NOLINTBEGIN(bugprone-unchecked-optional-access): without them there is no point
  Solution checked(const CostPair& point) const {
    Solution solution{.assignment = objectives_->cut().lift(front_->solution_of(point)),
                      .is_proved = point[0] < tracer_->edge()};
    Objective& pair = solution.objective;
    pair.decimals = std::max(models_[0].decimals(), models_[1].decimals());
    for (int i = 0; i < 2; ++i) {
      Result result{.objective = decoders_[i](point[i]), .assignment = solution.assignment};
      verify(models_[i], settings_, result);
      pair.units.push_back(in_decimals(*result.objective, pair.decimals));
    }
    pair.value = static_cast<double>(pair.units[0]) / std::pow(10.0, pair.decimals);
    solution.assignment.resize(models_[0].variables().size());
    return solution;
  }
  // NOLINTEND(bugprone-unchecked-optional-access)

  const Stopwatch stopwatch_;
  const std::array<Model, 2> models_;
  Settings settings_;
  std::uint64_t left_;
  /// The monitor only watches the limits: a front has no one objective or bound to show.
  const Encoding nothing_{.decode = [](Cost) { return std::optional<Objective>(); }};
  RunMonitor<SumAlgebra> monitor_;

  std::array<decltype(Encoding::decode), 2> decoders_;
  std::optional<TwoObjectives> objectives_;
  std::optional<Front> front_;
  std::optional<Tracer> tracer_;

  Cost last_given_ = -1;
  std::optional<Solution> first_;
  bool has_stopped_ = false;
  bool is_empty_ = false;
};

}  // namespace

std::unique_ptr<RankedList> pareto_list(Model model, const Options& options,
                                        const RankOptions& wanted, const Tuning& tuning) {
  const Model& second = wanted.pareto.value();
  check_front_request(model, second, options, wanted);
  return std::make_unique<ParetoList>(std::array{std::move(model), second}, options,
                                      wanted.best.value_or(UINT64_MAX), tuning);
}

}  // namespace arbopt
