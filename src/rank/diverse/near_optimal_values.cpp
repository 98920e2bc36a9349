#include "rank/diverse/near_optimal_values.hpp"

#include <algorithm>
#include <vector>

#include "network/incidence.hpp"

namespace arbopt {
namespace {

/// Later passes seldom drop much.
constexpr int kMostMarginPasses = 8;
/// The variables of a sparse table with more tuples keep their values.
constexpr std::size_t kMostMarginCells = 1 << 14;

class MarginTest {
 public:
  MarginTest(const Network& network, const Assignment& optimum, Effort& effort)
      : live(network.sizes),
        network_(network),
        optimum_(optimum),
        incidence_(network),
        effort_(effort),
        tuple_(optimum) {}

  /// Returns how many values went.
  int drop_values(int variable, Cost margin) {
    if (live.of(variable).size() == 1) return 0;
    excess_.assign(network_.sizes[variable], 0);
    for (const int index : incidence_.of(variable)) {
      const CostFunction& function = network_.functions[index];
      if (function.table->is_sparse() &&
          cell_count(function.scope, network_.sizes) > kMostMarginCells)
        return 0;
      least_.assign(excess_.size(), kInfinite);
      compare(function, variable, 0);
      for (const int value : live.of(variable)) excess_[value] += least_[value];
    }
    return live.drop_if(variable, [&](int value) {
      return value != optimum_[variable] && excess_[value] >= margin;
    });
  }

  LiveValues live;

 private:
  /// Goes through the live values of the other variables from this position on.
  void compare(const CostFunction& function, int variable, int position) {
    while (position < function.arity() && function.scope[position] == variable) ++position;
    if (position < function.arity()) {
      for (const int value : live.of(function.scope[position])) {
        tuple_[function.scope[position]] = value;
        compare(function, variable, position + 1);
      }
      return;
    }
    effort_.spend_or_throw(10 + 5 * std::ssize(live.of(variable)));
    tuple_[variable] = optimum_[variable];
    const Cost rival = function.at(tuple_, network_.sizes);
    for (const int value : live.of(variable)) {
      tuple_[variable] = value;
      const Cost own = function.at(tuple_, network_.sizes);
      // A forbidden rival counts as kInfinite. Were the value dropped all the same, it would be
      // for a cost beyond that, which no solution has.
      if (own < kInfinite) least_[value] = std::min(least_[value], own - rival);
    }
  }

  const Network& network_;
  const Assignment& optimum_;
  const Incidence incidence_;
  Effort& effort_;
  Assignment tuple_;
  std::vector<Cost> least_;  ///< by value, what it costs more than the optimum's in one function
  std::vector<__int128> excess_;  ///< the sum of those
};

}  // namespace

LiveValues near_optimal_values(const Network& network, const Assignment& optimum, Cost margin,
                               Effort& effort) {
  MarginTest test(network, optimum, effort);
  const std::vector<bool> is_constrained = network.constrained_variables();
  for (int pass = 0, dropped = 1; pass < kMostMarginPasses && dropped > 0; ++pass) {
    dropped = 0;
    for (int variable = 0; variable < network.variable_count(); ++variable) {
      if (!is_constrained[variable]) dropped += test.drop_values(variable, margin);
    }
  }
  return std::move(test.live);
}

}  // namespace arbopt
