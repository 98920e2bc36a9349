// model -> network -> ranker -> checked solutions.
#include "rank/ranked_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "network/differences.hpp"
#include "plan/memory.hpp"
#include "plan/pipeline.hpp"
#include "plan/run_monitor.hpp"
#include "plan/solve.hpp"
#include "plan/valuations/other_algebras.hpp"
#include "rank/diverse/diverse_list.hpp"
#include "rank/pareto/pareto_list.hpp"
#include "rank/ranker.hpp"
#include "rank/tidied.hpp"

namespace arbopt {
namespace {

/// Rounding decides the order of probabilities that are closer than the tolerance.
constexpr double kLoosestTolerance = 1e-9;
/// Lets a decimal such as 0.3 mean what it says, though a double falls just short of it.
constexpr double kFloatSlack = 1e-13;

void check_method(const Options& options) {
  if (options.method != Method::automatic && options.method != Method::best_first &&
      options.method != Method::bb) {
    throw Error(
        fmt::format("--method {} finds one solution; a ranking needs auto, best-first or bb",
                    name_of(options.method)));
  }
  if (options.method == Method::bb &&
      (options.bound == Bound::first_choice || options.bound == Bound::mini_bucket)) {
    throw Error("a ranking by --method bb takes --bound nc, ac, fdac or edac");
  }
}

void check_request(const Model& model, const Options& options, const RankOptions& wanted) {
  if (options.gap != 0) throw Error("--gap does not apply to a ranking, which is exact");
  if (wanted.best == 0U) throw Error("a ranking needs at least one solution");
  if (!(wanted.within.value_or(0) >= 0)) throw Error("--within cannot be negative");
  for (const int variable : wanted.project.value_or(std::vector<int>())) {
    if (variable < 0 || variable >= model.variables().size()) {
      throw Error(fmt::format("projected variable {} is out of range: the model has {} variables",
                              variable, model.variables().size()));
    }
  }
}

/// How far a cost can rise in its least important part and still be finite, and the raised cost.
std::uint64_t headroom(Cost cost) { return kInfinite - 1 - cost; }
std::uint64_t headroom(const LexAlgebra::Value& cost) { return ~cost.back() - 2; }
Cost raised(Cost cost, std::uint64_t rise) { return cost + static_cast<Cost>(rise); }
LexAlgebra::Value raised(LexAlgebra::Value cost, std::uint64_t rise) {
  cost.back() += rise;
  return cost;
}

/// The least cost that is not within `delta` of the best one, by bisection on what costs stand for.
template <class Algebra, class Value = typename Algebra::Value>
Value ceiling_within(const BasicEncoding<Algebra>& encoding, const Value& best_cost,
                     const Objective& best, double delta) {
  std::uint64_t low = 0;
  for (std::uint64_t high = headroom(best_cost); low < high;) {
    const std::uint64_t middle = high - (high - low) / 2;
    const std::optional<Objective> objective = encoding.decode(raised(best_cost, middle));
    if (objective && is_within(*objective, best, delta)) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  return just_above(raised(best_cost, low));
}

/// Whatever the method, a ranking takes about as much as this one to set up.
const MethodRow& ranking_row() { return row_for({.method = Method::best_first}); }

template <class Algebra>
class EncodedList final : public RankedList {
 public:
  EncodedList(Model model, BasicEncoding<Algebra> encoding, const Settings& settings,
              const RankOptions& wanted, Stopwatch stopwatch)
      : model_(std::move(model)),
        encoding_(std::move(encoding)),
        settings_(settings),
        watching_(showing_the_best(settings)),
        within_(wanted.within),
        left_(wanted.best.value_or(std::numeric_limits<std::uint64_t>::max())),
        stopwatch_(stopwatch),
        kept_(kept_variables(encoding_.network.variable_count(), wanted)),
        monitor_(encoding_, watching_, stopwatch),
        tidied_(encoding_.network, settings.simplify,
                room_for_tidying(ranking_row(), Bulk(encoding_.network), settings), monitor_),
        ranker_(
            tidied_.network(), tidied_.lower(kept_), for_ranker(),
            [this] { return find_optimum(); }, monitor_) {
    if constexpr (!std::is_same_v<Algebra, SumAlgebra>) method_for<Algebra>(settings);
  }

  std::optional<Solution> next() override {
    if (left_ == 0) return {};
    if (alike_ && !monitor_.spend(std::ssize(kept_))) {
      alike_.reset();
      has_skipped_ = true;
    }
    auto found = alike_ ? std::exchange(alike_, {}) : next_of_network();
    monitor_.rethrow_callback_failure();
    if (!found) {
      has_ended_ = true;
      // Solving tells a model with no solution from one whose totals are all too large.
      if (!first_ && !optimum_ && encoding_.is_truncated && !ranker_.has_stopped()) find_optimum();
      return {};
    }
    --left_;
    Result checked{.objective = encoding_.decode(found->cost),
                   .tolerance = encoding_.tolerance,
                   .assignment = found->assignment};
    verify(model_, settings_, checked);
    Solution solution{std::move(*checked.objective), std::move(*checked.assignment),
                      found->is_proved};
    if (!first_) note_first(solution, found->cost);
    if (encoding_.cut.next_alike(found->assignment, kept_)) alike_ = std::move(found);
    return solution;
  }

  bool is_exhausted() override {
    if (alike_ || has_skipped_) return false;
    const bool is_exhausted = ranker_.is_exhausted();
    monitor_.rethrow_callback_failure();
    return is_exhausted && !hides_solutions_;
  }

  Result result() const override {
    Result result = monitor_.result();
    if (optimum_) {
      add_statistics(*optimum_, result);
      if (result.method == name_of(Method::automatic)) {
        result.method = optimum_->method;
        result.reason = optimum_->reason;
      }
    }
    result.status = has_ended_ && !ranker_.has_stopped() ? Status::infeasible : Status::unknown;
    result.bound = optimum_ ? optimum_->bound : encoding_.decode(ranker_.bound());
    if (first_) {
      result.status = first_->is_proved ? Status::optimal : Status::feasible;
      result.objective = first_->objective;
      result.assignment = first_->assignment;
      if (first_->is_proved) result.bound = first_->objective;
    }
    if (result.status == Status::infeasible) result.bound.reset();
    result.sense = model_.sense();
    result.seconds = stopwatch_.seconds();
    return result;
  }

 private:
  /// In the model's values.
  std::optional<Ranked<typename Algebra::Value>> next_of_network() {
    auto found = ranker_.next(left_);
    if (!found) return {};
    found->assignment = encoding_.cut.lift(tidied_.lift(std::move(found->assignment)));
    found->is_proved &= !has_skipped_;
    return found;
  }

  Settings beside_tidied() const {
    Settings own = settings_;
    take_memory(own, tidied_.footprint());
    return own;
  }

  Settings for_ranker() const {
    Settings own = beside_tidied();
    make_room_for(ranking_row(), Bulk(tidied_.network()), own);
    return own;
  }

  /// The monitor is told of no solution, since it would end the run at the optimum.
  Settings showing_the_best(Settings options) const {
    if (!options.on_progress) return options;
    options.on_progress = [this](Progress progress) {
      if (first_) progress.objective = progress.bound = first_->objective;
      settings_.on_progress(progress);
    };
    return options;
  }

  std::pair<std::optional<Assignment>, bool> find_optimum() {
    const Result& result =
        optimum_.emplace(solve_encoded(model_, encoding_, beside_tidied(), stopwatch_));
    return {result.assignment ? std::optional(tidied_.lower(*result.assignment)) : std::nullopt,
            result.status == Status::optimal || result.status == Status::infeasible};
  }

  void note_first(const Solution& solution, const typename Algebra::Value& cost) {
    first_ = solution;
    hides_solutions_ = encoding_.is_truncated;
    if (!within_) return;
    const auto ceiling = ceiling_within(encoding_, cost, solution.objective, *within_);
    ranker_.lower_ceiling(ceiling);
    if (ceiling < encoding_.network.top) hides_solutions_ = false;
  }

  const Model model_;
  const BasicEncoding<Algebra> encoding_;
  const Settings settings_;
  const Settings watching_;
  const std::optional<double> within_;
  std::uint64_t left_;
  const Stopwatch stopwatch_;
  const std::vector<bool> kept_;
  /// The next of the solutions that one of the network stands for, where domains are cut.
  std::optional<Ranked<typename Algebra::Value>> alike_;
  bool has_skipped_ = false;  ///< a limit left some of those out
  std::optional<Solution> first_;
  std::optional<Result> optimum_;  ///< of the ordinary solve, if there was one
  bool has_ended_ = false;
  bool hides_solutions_ = false;  ///< some that are wanted may cost more than the network can tell
  RunMonitor<Algebra> monitor_;
  Tidied<Algebra> tidied_;
  Ranker<Algebra> ranker_;
};

class StoppedList final : public RankedList {
 public:
  explicit StoppedList(Result result) : result_(std::move(result)) {}

  std::optional<Solution> next() override { return {}; }
  bool is_exhausted() override { return false; }
  Result result() const override { return result_; }

 private:
  Result result_;
};

}  // namespace

std::vector<bool> kept_variables(int count, const RankOptions& wanted) {
  std::vector<bool> kept(count, !wanted.project);
  for (const int variable : wanted.project.value_or(std::vector<int>())) kept[variable] = true;
  return kept;
}

bool is_within(const Objective& other, const Objective& best, double delta) {
  if (best.units.empty()) {
    return best.value - other.value <= delta + kFloatSlack * (delta + std::abs(best.value));
  }
  if (!std::equal(best.units.begin(), best.units.end() - 1, other.units.begin())) return false;
  const auto [low, high] = std::minmax(best.units.back(), other.units.back());
  const long double allowed = delta * std::pow(10.0L, best.decimals);
  return static_cast<long double>(__int128{high} - low) <=
         allowed + std::min<long double>(allowed * kFloatSlack, 0.25);
}

void add_statistics(const Result& part, Result& whole) {
  for (const auto& [name, count] : part.stats) {
    const bool is_size = name == "width" || name == "i_bound";
    whole.stats[name] = is_size ? std::max(whole.stats[name], count) : whole.stats[name] + count;
  }
}

std::unique_ptr<RankedList> RankedList::create(Model model, const Options& options,
                                               const RankOptions& wanted, const Tuning& tuning) {
  const Stopwatch stopwatch;
  check_request(model, options, wanted);
  if (wanted.pareto) return pareto_list(std::move(model), options, wanted, tuning);
  if (wanted.distance) return diverse_list(std::move(model), options, wanted, tuning);
  check_method(options);
  Settings settings = settings_for(model, options, tuning);
  settings.tolerance = std::min(settings.tolerance, kLoosestTolerance);
  take_memory(settings, footprint_of(model).structure);  // the caller may have kept a copy
  std::optional<AnyEncoding> encoding = encode_for_method(model, settings, stopwatch);
  if (!encoding) return std::make_unique<StoppedList>(stopped_early(model, settings, stopwatch));
  if (!std::holds_alternative<Encoding>(*encoding)) settings.bound = options.bound;
  return std::visit(
      [&]<class Algebra>(BasicEncoding<Algebra>& encoded) -> std::unique_ptr<RankedList> {
        return std::make_unique<EncodedList<Algebra>>(std::move(model), std::move(encoded),
                                                      settings, wanted, stopwatch);
      },
      *encoding);
}

Ranking::Ranking(Model model, const Options& options, const RankOptions& wanted)
    : list_(RankedList::create(std::move(model), options, wanted, {})) {}
Ranking::Ranking(Ranking&& other) noexcept = default;
Ranking& Ranking::operator=(Ranking&& other) noexcept = default;
Ranking::~Ranking() = default;

std::optional<Solution> Ranking::next() { return list_->next(); }
bool Ranking::is_exhausted() { return list_->is_exhausted(); }
Result Ranking::result() const { return list_->result(); }

}  // namespace arbopt
