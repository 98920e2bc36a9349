#include "plan/first_pass.hpp"

#include "methods/local/greedy.hpp"
#include "methods/packing/packing_search.hpp"
#include "run/budget_monitor.hpp"
#include "simplify/selection_problem.hpp"

namespace arbopt {

void make_first_pass(const MethodRow& row, const Network& network, const Settings& settings,
                     Monitor& monitor) {
  if (row.method == Method::automatic && is_dense_selection(network, settings.tuning)) {
    // A few times what the set-up would take.
    constexpr Work kWorkPerFunction = 10'000;
    BudgetMonitor first(monitor, kWorkPerFunction * std::ssize(network.functions));
    if (try_packing_search(network, settings, first))
      return monitor.announce(name_of(Method::packing), "the conflicts are many and dense");
  }
  // The greedy pass does not see native constraints.
  if (row.warm_start && settings.tuning.warm_start && network.constraints.empty())
    solve_greedily(network, monitor);
}

}  // namespace arbopt
