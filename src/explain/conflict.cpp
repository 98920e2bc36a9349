// A minimal conflict, by deletion in blocks: leave some members out, and if the rest still has no
// solution they stay out. The block doubles after a success and halves after a failure, as in
// Marques-Silva, Janota and Belov's progression, so k culprits among n members take O(k log n)
// solves. The members always conflict, so a limit costs only minimality.
//
// Leaving a member out must never remove a solution. Where the model's bound takes part, a function
// that is left out therefore counts with its best entry, which may be negative, and not with 0.
#include <algorithm>
#include <map>
#include <numeric>
#include <span>

#include "arbopt/explain.hpp"
#include "arbopt/solve.hpp"
#include "model/constraint.hpp"
#include "plan/run_monitor.hpp"
#include "plan/solve.hpp"

namespace arbopt {
namespace {

/// Some functions and observations of a model, on only the variables that they mention.
class Excerpt {
 public:
  explicit Excerpt(const Model& whole)
      : whole_(whole),
        model_(whole.entries() == Entries::costs ? Model(whole.sense()) : Model(whole.entries())) {}

  void add(Observation seen) { observations_.push_back({renumbered(seen.variable), seen.value}); }

  void add(const Function& function) {
    std::vector<int> scope = function.scope;
    for (int& variable : scope) variable = renumbered(variable);
    if (function.constraint) {
      model_.add_constraint(std::move(scope), function.constraint);
      return;
    }
    const void* table = function.costs.get();
    if (table == nullptr) table = function.factors.get();
    const auto [first_user, is_new] = first_users_.try_emplace(table, model_.functions().size());
    if (!is_new) {
      model_.add_shared(std::move(scope), first_user->second);
    } else if (function.costs) {
      model_.add_costs(std::move(scope), *function.costs);
    } else {
      model_.add_factors(std::move(scope), *function.factors);
    }
  }

  Model& model() { return model_; }
  const std::vector<Observation>& observations() const { return observations_; }

 private:
  int renumbered(int variable) {
    const auto [place, is_new] = numbers_.try_emplace(variable, model_.variables().size());
    if (is_new) model_.add_variable(whole_.variables()[variable].size);
    return place->second;
  }

  const Model& whole_;
  Model model_;
  std::vector<Observation> observations_;
  std::map<int, int> numbers_;
  std::map<const void*, int> first_users_;
};

/// Members are numbered with the functions first and the observations after them.
class ConflictSearch {
 public:
  ConflictSearch(const Model& model, const Options& options)
      : model_(model),
        options_(options),
        members_(model.functions().size() + options.observations.size()) {
    std::iota(members_.begin(), members_.end(), 0);
  }

  std::optional<Conflict> run() {
    Status status = status_of(members_);
    if (has_solution(status) && model_.bound() && options_.valuation == Valuation::weighted) {
      uses_bound_ = true;
      status = find_best_entries() ? status_of(members_) : Status::unknown;
    }
    if (status != Status::infeasible) return {};

    Conflict conflict{.uses_bound = uses_bound_, .is_minimal = shrink()};
    for (const int member : members_) {
      if (is_function(member)) {
        conflict.functions.push_back(member);
      } else {
        conflict.observations.push_back(observation(member));
      }
    }
    return conflict;
  }

 private:
  static bool has_solution(Status status) {
    return status == Status::optimal || status == Status::feasible;
  }
  bool is_function(int member) const { return member < model_.functions().size(); }
  Observation observation(int member) const {
    return options_.observations[member - model_.functions().size()];
  }

  /// Works from the back, so that a model that has no solution by itself blames no observation.
  /// Returns false if a limit stops it.
  bool shrink() {
    std::size_t undecided = members_.size();  // the members after these are needed
    std::size_t block = undecided / 2;
    while (undecided > 0) {
      block = std::clamp<std::size_t>(block, 1, undecided);
      std::vector<int> rest = members_;
      const auto end = rest.begin() + static_cast<std::ptrdiff_t>(undecided);
      rest.erase(end - static_cast<std::ptrdiff_t>(block), end);
      const Status status = status_of(rest);
      if (status == Status::unknown) return false;
      if (status == Status::infeasible) {
        members_ = std::move(rest);
        undecided -= block;
        block *= 2;
      } else {
        if (block == 1) --undecided;
        block /= 2;
      }
    }
    return true;
  }

  Status status_of(std::span<const int> members) const {
    Excerpt excerpt(model_);
    Amount left_out = sum_of_best_entries_;
    for (std::size_t i = 0; i < members.size(); ++i) {
      if (i % 1024 == 0 && must_stop()) return Status::unknown;
      if (!is_function(members[i])) {
        excerpt.add(observation(members[i]));
        continue;
      }
      excerpt.add(model_.functions()[members[i]]);
      if (uses_bound_) left_out -= best_entries_[members[i]];
    }
    Options options = limits();
    options.observations = excerpt.observations();
    options.valuation = uses_bound_ ? Valuation::weighted : Valuation::classical;
    options.gap = std::numeric_limits<double>::max();  // any solution will do
    if (uses_bound_) {
      const Amount bound = model_.bound().value_or(0) - left_out;
      if (bound != static_cast<Cost>(bound)) throw Error("cost overflow: a total passes 2^63");
      excerpt.model().set_bound(static_cast<Cost>(bound));
    }
    return solve(excerpt.model(), options).status;
  }

  /// Returns false if a limit stops it.
  bool find_best_entries() {
    for (const Function& function : model_.functions()) {
      const std::optional<Cost> best = best_entry(function);
      if (!best) return false;
      best_entries_.push_back(*best);
      sum_of_best_entries_ += *best;
    }
    return true;
  }

  /// The function has an entry that is not forbidden, or the bound would not be in question.
  std::optional<Cost> best_entry(const Function& function) const {
    if (function.constraint && function.constraint->is_hard) return 0;
    Excerpt alone(model_);
    alone.add(function);
    Options options = limits();
    options.threads = 1;
    const Result result = solve(alone.model(), options);
    if (result.status != Status::optimal || !result.objective) return {};
    return result.objective->units[0];
  }

  Options limits() const {
    Options options{.memory_limit = options_.memory_limit,
                    .threads = options_.threads,
                    .seed = options_.seed,
                    .interrupt = options_.interrupt};
    if (options_.time_limit) {
      options.time_limit = std::max(0.0, *options_.time_limit - stopwatch_.seconds());
    }
    return options;
  }

  bool must_stop() const {
    return limits().time_limit == 0.0 || (options_.interrupt != nullptr && *options_.interrupt);
  }

  const Model& model_;
  const Options& options_;
  const Stopwatch stopwatch_;
  std::vector<int> members_;
  bool uses_bound_ = false;
  std::vector<Cost> best_entries_;
  Amount sum_of_best_entries_ = 0;
};

}  // namespace

std::optional<Conflict> find_conflict(const Model& model, const Options& options) {
  // This checks the options, and asks the machine for its cores and memory once for all solves.
  Settings settings = settings_for(model, options, {});
  settings.memory_limit = settings.memory_bytes;
  return ConflictSearch(model, settings).run();
}

}  // namespace arbopt
