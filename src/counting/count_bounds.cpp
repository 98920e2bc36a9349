#include "counting/count_bounds.hpp"

#include <cmath>

#include "encode/network_builder.hpp"
#include "network/footprint.hpp"
#include "sums/bounded_sum.hpp"

namespace arbopt {

CountBounds bound_count(const CountedNetwork& counted, std::vector<int> order, Work budget,
                        Settings settings, const Stopwatch& stopwatch) {
  const Network& network = counted.network;
  if (!can_copy_tables(network, settings.memory_bytes)) return {};
  FactorNetwork factors{network.sizes};
  const auto log_factor = [&](Cost entry) { return entry <= counted.target() ? 0 : -HUGE_VAL; };
  for (const auto& [scope, table] : network.functions)
    factors.functions.push_back({scope, converted<double>(*table, log_factor)});
  for (int variable = 0; variable < network.variable_count(); ++variable) {
    const auto [value, others] = counted.representatives[variable];
    if (others == 0) continue;
    const FactorTable weights{{std::log1p(others)}, {value}, 0.0};
    factors.functions.push_back({{variable}, std::make_shared<FactorTable>(weights)});
  }
  settings.on_progress = nullptr;
  SumMonitor monitor(settings, stopwatch);
  const SumEstimate sum =
      bounded_sum(factors, {.budget = budget, .order = std::move(order)}, settings, monitor);
  const bool is_faithful = counted.is_hard() && network.constraints.empty();
  return {is_faithful ? sum.log_lower : -HUGE_VAL, sum.log_upper};
}

}  // namespace arbopt
