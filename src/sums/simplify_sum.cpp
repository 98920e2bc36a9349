#include "sums/simplify_sum.hpp"

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <memory>
#include <tuple>
#include <utility>

#include "network/footprint.hpp"
#include "sums/dense_factor.hpp"
#include "sums/restrict_factor.hpp"

namespace arbopt {
namespace {

/// A sparse table that has shrunk to this size is expanded.
constexpr std::size_t kExpandedAfterShrinking = 1 << 12;
/// Each loss of a value copies the variable's tables, and a chain of inequalities loses them one by
/// one. So the work is capped: at this, and so much more for each factor and each stored number.
constexpr Work kLeastSimplifyingWork = 100'000'000;
constexpr Work kSimplifyingWorkPerFactor = 20'000;
constexpr Work kSimplifyingWorkPerNumber = 60;
/// A variable in more factors is replaced only by one of its own size. Each attempt reads its list
/// of factors, and one on a larger variable nearly always fails.
constexpr int kMostFactorsToWiden = 64;

/// Calls `visit` with the values of each allowed tuple, until it returns false. A sparse table
/// must allow none but its own.
template <class Visit>
bool all_allowed_tuples(const Factor& factor, std::span<const int> sizes, Visit visit) {
  const FactorTable& table = *factor.table;
  std::vector<int> tuple(factor.arity());
  for (std::size_t row = 0; row < table.entries.size(); ++row) {
    const int* values = table.is_sparse() ? &table.tuples[row * tuple.size()] : tuple.data();
    if (table.entries[row] != -HUGE_VAL && !visit(values)) return false;
    for (int i = factor.arity() - 1; i >= 0 && ++tuple[i] == sizes[factor.scope[i]]; --i) {
      tuple[i] = 0;
    }
  }
  return true;
}

class SumSimplifier {
 public:
  SumSimplifier(FactorNetwork network, SumReductions reductions, std::size_t room, Effort& effort,
                std::vector<bool> maximised)
      : result_{std::move(network)},
        reductions_(reductions),
        room_(room),
        effort_(effort),
        maximised_(std::move(maximised)),
        unaries_(sizes_.size()),
        holders_(sizes_.size()),
        degrees_(sizes_.size()),
        kept_(sizes_.size()),
        is_queued_(factors_.size()) {
    maximised_.resize(sizes_.size());
  }

  SimplifiedSum run() && {
    for (int f = 0; f < factors_.size(); ++f) {
      for (const int variable : factors_[f].scope) hold(variable, f);
      if (factors_[f].arity() == 1) enqueue(f);  // evidence shrinks the others
      const FactorTable& table = *factors_[f].table;
      most_spent_ +=
          kSimplifyingWorkPerFactor +
          kSimplifyingWorkPerNumber * (std::ssize(table.entries) + std::ssize(table.tuples));
    }
    for (int f = 0; f < factors_.size(); ++f) enqueue(f);
    drop_fixed_variables();
    while (!queue_.empty() && goes_on(300)) {
      const int f = queue_.front();
      queue_.pop_front();
      is_queued_[f] = false;
      if (factors_[f].table) reduce(f);
    }
    for (const Factor& factor : factors_) {  // a stop may leave constants in the queue
      if (factor.table && factor.scope.empty()) constant_ += factor.at({}, {});
    }
    std::erase_if(factors_, [](const Factor& factor) { return factor.scope.empty(); });
    for (int variable = 0; variable < sizes_.size(); ++variable) put_back_unary(variable);
    return std::move(result_);
  }

 private:
  bool goes_on(Work work) {
    return effort_.spend(work) && effort_.spent() <= most_spent_ && constant_ != -HUGE_VAL &&
           result_.copied_bytes <= room_;
  }

  /// All at once, since a scope may have thousands.
  void drop_fixed_variables() {
    const auto is_fixed = [&](int variable) { return sizes_[variable] == 1; };
    for (int variable = 0; variable < sizes_.size(); ++variable) {
      if (is_fixed(variable)) kept_[variable] = {0};
    }
    for (int f = 0; f < factors_.size() && goes_on(20); ++f) {
      if (std::ranges::any_of(factors_[f].scope, is_fixed))
        replace(f, restricted(factors_[f], sizes_, kept_));
    }
    for (std::vector<int>& values : kept_) values.clear();
  }

  void enqueue(int f) {
    if (!is_queued_[f]) queue_.push_back(f);
    is_queued_[f] = true;
  }

  void hold(int variable, int f) {
    holders_[variable].push_back(f);
    ++degrees_[variable];
  }

  int position_of(int variable, int f) const {
    const std::vector<int>& scope = factors_[f].scope;
    const auto found = std::ranges::find(scope, variable);
    return found == scope.end() ? -1 : static_cast<int>(found - scope.begin());
  }

  const std::vector<int>& holders_of(int variable) {
    std::vector<int>& holders = holders_[variable];
    if (holders.size() == degrees_[variable]) return holders;
    std::erase_if(holders, [&](int f) { return position_of(variable, f) < 0; });
    std::ranges::sort(holders);  // a variable may have left a scope and come back
    holders.erase(std::unique(holders.begin(), holders.end()), holders.end());
    return holders;
  }

  /// With a factor that has no table, it removes the old one.
  void replace(int f, Factor factor) {
    const Factor old = std::exchange(factors_[f], std::move(factor));
    effort_.spend(100 + 3 * std::ssize(old.table->entries) + std::ssize(old.table->tuples));
    if (const auto& table = factors_[f].table) {
      if (old.table.use_count() > 1) result_.copied_bytes += table_footprint(*table);
      enqueue(f);
    }
    if (old.scope == factors_[f].scope) return;
    for (const int variable : factors_[f].scope) {
      if (std::ranges::count(old.scope, variable) == 0) hold(variable, f);
    }
    for (const int variable : old.scope) {
      if (position_of(variable, f) >= 0) continue;
      if (--degrees_[variable] == 1 && reductions_ == SumReductions::for_sum) {
        enqueue(holders_of(variable)[0]);
      }
    }
  }

  void reduce(int f) {
    Factor& factor = factors_[f];
    if (factor.table->is_sparse() && cell_count(factor.scope, sizes_) <= kExpandedAfterShrinking) {
      factor.table = std::make_shared<FactorTable>(FactorTable{factor.expanded(sizes_)});
    }
    if (factor.scope.empty() || factor.table->entries.empty()) {
      constant_ += factor.table->is_sparse() ? *factor.table->otherwise : factor.table->entries[0];
      return replace(f, {});
    }
    if (factor.arity() > 1 && reductions_ == SumReductions::evidence) return;
    effort_.spend(std::ssize(factor.table->entries));
    const bool has_zeros = factor.table->is_sparse()
                               ? *factor.table->otherwise == -HUGE_VAL
                               : std::ranges::count(factor.table->entries, -HUGE_VAL) > 0;
    if (has_zeros && (remove_unsupported(f) || substitute_determined(f))) return;
    if (factor.table->is_sparse()) return;
    if (factor.arity() == 1) {
      add_unary(factor.scope[0], factor.table->entries);
      return replace(f, {});
    }
    for (int position = 0; position < factor.arity(); ++position) {
      const int variable = factor.scope[position];
      if (const auto part = separable_part(factor, position, sizes_)) {
        add_unary(variable, *part);
        return replace(f, at_first_value(factor, position, sizes_));
      }
      if (degrees_[variable] == 1 && reductions_ == SumReductions::for_sum &&
          !maximised_[variable]) {
        effort_.spend(8 * std::ssize(factor.table->entries));
        replace(f, summed_over(factor, position, std::exchange(unaries_[variable], {}), sizes_));
        sizes_[variable] = 1;
        return result_.summed_out.push_back(variable);
      }
    }
  }

  void add_unary(int variable, std::span<const double> entries) {
    std::vector<double>& unary = unaries_[variable];
    unary.resize(entries.size());
    std::ranges::transform(unary, entries, unary.begin(), std::plus());
  }

  bool remove_unsupported(int f) {
    const std::vector<int> scope = factors_[f].scope;
    std::vector<std::size_t> starts = {0};
    for (const int variable : scope) starts.push_back(starts.back() + sizes_[variable]);
    std::vector<char> is_supported(starts.back());
    std::size_t lacking = is_supported.size();
    all_allowed_tuples(factors_[f], sizes_, [&](const int* values) {
      for (std::size_t i = 0; i < scope.size(); ++i) {
        lacking -= std::exchange(is_supported[starts[i] + values[i]], 1) == 0;
      }
      return lacking > 0;
    });
    if (lacking == is_supported.size()) return constant_ = -HUGE_VAL, true;
    for (std::size_t i = 0; lacking > 0 && i < scope.size(); ++i) {
      std::vector<int> values;
      for (int value = 0; value < sizes_[scope[i]]; ++value) {
        if (is_supported[starts[i] + value] != 0) values.push_back(value);
      }
      if (values.size() < sizes_[scope[i]]) keep_values(scope[i], std::move(values));
    }
    return lacking > 0;
  }

  void keep_values(int variable, std::vector<int> values) {
    kept_[variable] = std::move(values);
    for (const int f : std::vector(holders_of(variable))) {
      replace(f, restricted(factors_[f], sizes_, kept_));
    }
    record({variable, sizes_[variable], variable, std::exchange(kept_[variable], {})});
  }

  /// Also moves the variable's own factor to the source.
  void record(SimplifiedSum::Change change) {
    const std::vector<double> unary = std::exchange(unaries_[change.variable], {});
    std::vector<double> moved;
    for (int i = 0; !unary.empty() && i < change.images.size(); ++i) {
      moved.push_back(unary[change.images[i]]);
    }
    if (!moved.empty()) add_unary(change.source, moved);
    sizes_[change.variable] = 1;
    sizes_[change.source] = static_cast<int>(change.images.size());
    result_.changes.push_back(std::move(change));
  }

  /// For an arc consistent factor. Of two variables that determine each other, the one in fewer
  /// factors goes.
  bool substitute_determined(int f) {
    if (factors_[f].arity() != 2) return false;
    const std::vector<int> scope = factors_[f].scope;
    const auto rank = [&](int i) {
      return std::tuple(sizes_[scope[i]], bool{maximised_[scope[i]]}, degrees_[scope[i]]);
    };
    const int from = rank(0) >= rank(1) ? 0 : 1;
    const int source = scope[from];
    const int variable = scope[1 - from];
    if (maximised_[variable] && !maximised_[source]) return false;
    if (sizes_[source] != sizes_[variable] && degrees_[variable] > kMostFactorsToWiden)
      return false;
    std::vector<int> images(sizes_[source], -1);
    const auto is_only_image = [&](const int* values) {
      return std::exchange(images[values[from]], values[1 - from]) < 0;
    };
    if (!all_allowed_tuples(factors_[f], sizes_, is_only_image)) return false;
    const auto stays_as_small = [&](int other) {
      effort_.spend(10);
      return other == f || (!factors_[other].table->is_sparse() &&
                            (sizes_[source] == sizes_[variable] || factors_[other].arity() == 1 ||
                             position_of(source, other) >= 0));
    };
    if (!std::ranges::all_of(holders_of(variable), stays_as_small)) return false;

    std::vector<double> weights;  // of the allowed tuples, in their order
    std::ranges::remove_copy(factors_[f].table->entries, std::back_inserter(weights), -HUGE_VAL);
    std::vector<double> unary(images.size());
    auto weight = weights.begin();
    all_allowed_tuples(factors_[f], sizes_,
                       [&](const int* values) { return unary[values[from]] = *weight++, true; });
    add_unary(source, unary);
    replace(f, {});
    for (const int other : std::vector(holders_of(variable))) {
      replace(other,
              with_image(factors_[other], position_of(variable, other), source, images, sizes_));
    }
    record({variable, sizes_[variable], source, std::move(images)});
    return true;
  }

  void put_back_unary(int variable) {
    std::vector<double>& unary = unaries_[variable];
    if (unary.empty()) return;
    if (std::ranges::min(unary) == std::ranges::max(unary)) {
      constant_ += unary[0];
    } else {
      factors_.push_back(
          {{variable}, std::make_shared<FactorTable>(FactorTable{std::move(unary)})});
    }
  }

  SimplifiedSum result_;
  std::vector<int>& sizes_ = result_.network.sizes;
  std::vector<Factor>& factors_ = result_.network.functions;
  double& constant_ = result_.network.log_constant;
  SumReductions reductions_;
  std::size_t room_;
  Effort& effort_;
  Work most_spent_ = effort_.spent() + kLeastSimplifyingWork;
  // By variable.
  std::vector<bool> maximised_;
  std::vector<std::vector<double>> unaries_;  // without zeros; empty for the factor 1
  std::vector<std::vector<int>> holders_;     // the factors that have it, and some that had
  std::vector<int> degrees_;                  // how many have it
  KeptValues kept_;                           // empty between calls
  std::deque<int> queue_;
  std::vector<bool> is_queued_;
};

}  // namespace

SimplifiedSum simplify_sum(FactorNetwork network, SumReductions reductions, std::size_t room,
                           Effort& effort, std::vector<bool> maximised) {
  return SumSimplifier(std::move(network), reductions, room, effort, std::move(maximised)).run();
}

std::vector<std::vector<double>> SimplifiedSum::lift(
    std::vector<std::vector<double>> marginals) const {
  for (const int variable : summed_out) marginals[variable].clear();
  for (auto change = changes.rbegin(); change != changes.rend(); ++change) {
    const std::vector<double>& after = marginals[change->source];
    std::vector<double> before(after.empty() ? 0 : change->size);
    for (std::size_t value = 0; value < after.size(); ++value) {
      before[change->images[value]] += after[value];
    }
    marginals[change->variable] = std::move(before);
  }
  return marginals;
}

}  // namespace arbopt
