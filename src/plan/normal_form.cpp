#include "plan/normal_form.hpp"

#include <optional>

#include "network/footprint.hpp"
#include "plan/memory.hpp"
#include "run/offset_monitor.hpp"
#include "simplify/separate_costs.hpp"
#include "simplify/value_precedence.hpp"

namespace arbopt {

void in_normal_form(const MethodRow& row, const Network& network, Settings settings,
                    Monitor& monitor,
                    absl::FunctionRef<void(const Network&, const Settings&, Monitor&)> solve) {
  const bool is_rival = row.beside_auto != nullptr;
  if (!settings.simplify || (row.preparation == Preparation::none && !is_rival))
    return solve(network, settings, monitor);

  const std::size_t room = settings.memory_bytes / 8;
  Effort effort(monitor);
  std::optional<Separated> copy = separate_costs(network, room, effort);

  const bool wants_one_optimum = row.proves && (row.preparation == Preparation::reduce || is_rival);
  if (wants_one_optimum && settings.tuning.value_symmetry &&
      (copy || own_footprint(network) <= room)) {
    const auto classes = find_interchangeable_values(copy ? copy->network : network, effort);
    if (!classes.empty()) {
      if (!copy) copy = Separated{network};
      add_value_precedence(copy->network, classes, settings.tuning.precedence_cells);
    }
    for (const InterchangeableValues& group : classes)
      monitor.count(Counter::symmetric_values, group.values.size());
  }
  if (effort.stopped()) return;
  if (!copy) return solve(network, settings, monitor);
  take_memory(settings, own_footprint(copy->network));
  OffsetMonitor shifted(monitor, copy->offset);
  solve(copy->network, settings, shifted);
}

}  // namespace arbopt
