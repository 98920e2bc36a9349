// Estimates of the memory that models and networks hold, the allocator's overhead included.
#pragma once

#include <algorithm>
#include <cstddef>

#include "model/network.hpp"

namespace arbopt {

template <class Item>
std::size_t heap_bytes(const std::vector<Item>& items) {
  const std::size_t bytes = items.size() * sizeof(Item);
  return bytes == 0 ? 0 : std::max<std::size_t>(32, (bytes + 23) / 16 * 16);
}

template <class Entry>
std::size_t table_footprint(const BasicTable<Entry>& table) {
  return sizeof table + 32 + heap_bytes(table.entries) + heap_bytes(table.tuples);
}

/// Without its table, if something else holds that too.
template <class Value>
std::size_t own_footprint(const BasicCostFunction<Value>& function) {
  return sizeof function + heap_bytes(function.scope) +
         (function.table.use_count() == 1 ? table_footprint(*function.table) : 0);
}

template <class Algebra>
std::size_t own_footprint(const BasicNetwork<Algebra>& network) {
  std::size_t bytes = heap_bytes(network.sizes);
  for (const auto& function : network.functions) bytes += own_footprint(function);
  return bytes;
}

struct ModelFootprint {
  std::size_t structure = 0;  ///< what each copy of the model takes
  std::size_t tables = 0;
};
ModelFootprint footprint_of(const Model& model);

/// What the time and memory of setting up a method are in proportion to.
struct Bulk {
  template <class Algebra>
  explicit Bulk(const BasicNetwork<Algebra>& network) {
    for (const int size : network.sizes) items += 1 + size / 8;
    for (const auto& function : network.functions) {
      items += function.scope.size();
      binary_functions += function.arity() == 2 ? 1 : 0;
    }
  }

  std::size_t items = 0;  ///< variables, places in scopes, and a little for each value
  std::size_t binary_functions = 0;
};

}  // namespace arbopt
