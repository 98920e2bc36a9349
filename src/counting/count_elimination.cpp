#include "counting/count_elimination.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "counting/count_table.hpp"

namespace arbopt {

CountElimination::CountElimination(const CountedNetwork& counted, std::span<const int> order,
                                   Effort& effort)
    : counted_(counted),
      tree_(hypergraph_of(counted.network), order),
      schedule_(schedule_buckets(tree_.shape.scopes, tree_.shape.sizes, {}, effort)) {
  if (effort.stopped()) throw Stopped();
}

EliminationCost CountElimination::predict() const {
  const auto cells_of = [&](int table) {
    return static_cast<double>(cell_count(schedule_.scopes[table], tree_.shape.sizes));
  };
  std::vector<double> bits(schedule_.scopes.size());  // of the number of assignments below
  std::vector<double> bytes(schedule_.scopes.size());
  EliminationCost cost;
  double held = 0;
  for (int step = 0; step < schedule_.step_count(); ++step) {
    const int variable = schedule_.eliminated[step][0];
    const int message = schedule_.message_of(step);
    const auto inputs = static_cast<double>(schedule_.inputs[step].size());
    bits[message] = std::log2(counted_.weight(tree_.original[variable]));
    double freed = 0;
    for (const int table : schedule_.inputs[step]) {
      if (table < schedule_.function_count()) held += bytes[table] = cells_of(table) * sizeof(Cost);
      bits[message] += bits[table];
      freed += bytes[table];
    }
    constexpr int kRoundingBits = 34;  // of the domain, and of the representative's weight
    const double limbs = std::ceil((bits[message] + inputs + kRoundingBits) / kLimbBits);
    bytes[message] = cells_of(message) * sizeof(Limb) * (limbs + (counted_.is_hard() ? 0 : 1));
    cost.bytes = std::max(cost.bytes, held + bytes[message]);
    cost.work += cells_of(message) * tree_.shape.sizes[variable] * count_step_work(inputs, limbs);
    held += bytes[message] - freed;
  }
  return cost;
}

Natural CountElimination::run(const Settings& settings, SumMonitor& monitor) const {
  Effort effort(monitor);
  const std::shared_ptr<Crew> crew = crew_for(settings);
  const std::span<const int> sizes = tree_.shape.sizes;
  const Cost limit = counted_.target() + 1;
  const auto function_table = [&](int index) {
    CountTable table{.scope = schedule_.scopes[index]};
    const std::size_t cells = cell_count(table.scope, sizes);
    effort.spend_or_throw(200 + 4 * static_cast<Work>(cells));
    table.allocate(cells, true);
    tree_.lay_out(counted_.network.functions[index], table.scope, table.costs,
                  [limit](Cost entry) { return std::min(entry, limit); });
    return table;
  };
  const auto weight_table = [&](std::span<const int> scope) {
    const int variable = tree_.original[scope[0]];
    CountTable table{.scope = scope, .limbs = 1, .bits = std::bit_width(counted_.weight(variable))};
    table.allocate(sizes[scope[0]], false);
    for (int value = 0; value < sizes[scope[0]]; ++value)
      table.counts[value] = counted_.weight(variable, value);
    return table;
  };

  std::vector<CountTable> messages(schedule_.step_count());
  std::vector<CountTable> inputs;
  std::vector<Natural> factors;  // one for each component
  std::vector<bool> has_step(sizes.size());
  Cost total = 0;
  for (int step = 0; step < schedule_.step_count(); ++step, inputs.clear()) {
    for (const int table : schedule_.inputs[step]) {
      const int source = table - schedule_.function_count();
      inputs.push_back(source < 0 ? function_table(table) : std::move(messages[source]));
    }
    const int variable = schedule_.eliminated[step][0];
    has_step[variable] = true;
    if (counted_.representatives[tree_.original[variable]].others > 0)
      inputs.push_back(weight_table(schedule_.eliminated[step]));
    const std::span<const int> kept = schedule_.scopes[schedule_.message_of(step)];
    CountTable& message = messages[step];
    message = sum_out({inputs, variable, kept, limit}, sizes, *crew, effort);
    monitor.count(Counter::table_cells, cell_count(kept, sizes) * sizes[variable]);
    if (message.bits == 0) return 0;
    if (!kept.empty()) continue;
    factors.push_back(natural_from(message.counts, message.limbs));
    if (message.costs != nullptr) total = saturating_add(total, message.costs[0]);
  }
  for (int variable = 0; variable < sizes.size(); ++variable) {
    if (!has_step[variable]) factors.emplace_back(counted_.weight(tree_.original[variable]));
  }
  return total == counted_.target() ? product_of(factors, effort) : 0;
}

}  // namespace arbopt
