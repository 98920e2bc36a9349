#include "questions/best_assignment.hpp"

#include <utility>

#include "plan/pipeline.hpp"
#include "plan/solve.hpp"
#include "run/budget_monitor.hpp"

namespace arbopt {
namespace {

/// Only a good assignment is wanted, and coarse costs are narrow and fast.
constexpr double kFinderTolerance = 1e-4;

class FinderMonitor final : public BudgetMonitor {
 public:
  FinderMonitor(Monitor& outer, Work budget, SumMonitor& sum)
      : BudgetMonitor(outer, budget), sum_(sum) {}

  bool spend(Work work) override { return sum_.spend(work) && BudgetMonitor::spend(work); }

 private:
  SumMonitor& sum_;
};

}  // namespace

Model model_of(FactorNetwork network) {
  Model model(Entries::log_factors);
  for (const int size : network.sizes) model.add_variable(size);
  model.reserve_functions(network.functions.size() + 1);
  for (Factor& function : network.functions) {
    model.add_factors(std::move(function.scope), *function.table);
    function.table.reset();  // so that large tables are not all held twice
  }
  model.add_factors({}, {.entries = {network.log_constant}});
  return model;
}

AssignmentFinder assignment_finder(const Settings& settings, SumMonitor& monitor) {
  return [&settings, &monitor](const FactorNetwork& network, Work budget) {
    const Options options{.memory_limit = settings.memory_bytes / 4,  // the caller holds tables too
                          .threads = 1,
                          .seed = settings.seed,
                          .tolerance = kFinderTolerance,
                          .interrupt = settings.interrupt};
    const auto within_budget = [&](const Encoding& encoding, const Settings& own, Monitor& outer) {
      FinderMonitor limited(outer, budget, monitor);
      run_pipeline(row_for(own), encoding.network, own, limited);
    };
    try {
      return solve_with(model_of(network), options, within_budget)
          .assignment.value_or(Assignment{});
    } catch (const Error&) {  // too little memory, or logarithms too far apart for integers
      return Assignment{};
    }
  };
}

}  // namespace arbopt
