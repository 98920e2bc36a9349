#include "model/footprint.hpp"

#include <absl/container/flat_hash_set.h>

namespace arbopt {

ModelFootprint footprint_of(const Model& model) {
  constexpr std::size_t kWorthRemembering = 512;
  const auto text_bytes = [](const std::string& text) {
    return text.size() < 16 ? 0 : text.size() + 24;
  };
  ModelFootprint footprint{heap_bytes(model.variables()) + heap_bytes(model.functions())};
  for (const Variable& variable : model.variables()) {
    footprint.structure += text_bytes(variable.name) + heap_bytes(variable.labels);
  }
  absl::flat_hash_set<const void*> counted;
  const void* last = nullptr;
  const auto add_table = [&](const auto& table) {
    if (!table || std::exchange(last, table.get()) == table.get()) return;
    const std::size_t bytes = table_footprint(*table);
    if (bytes < kWorthRemembering || counted.insert(last).second) footprint.tables += bytes;
  };
  for (const Function& function : model.functions()) {
    footprint.structure += text_bytes(function.name) + heap_bytes(function.scope);
    add_table(function.costs);
    add_table(function.factors);
  }
  return footprint;
}

}  // namespace arbopt
