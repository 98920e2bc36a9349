// A clause of a cnf file has no weight of its own: it costs 1 where a total is minimised, and
// forbids where solutions are counted. Its mark travels with the pointer to its table, so copies of
// the model and functions that share the table have it too, and nothing else can see it.
#pragma once

#include <memory>

#include "arbopt/model.hpp"

namespace arbopt {

/// The mark is the pointer's deleter, which lets go of the table's first owner.
struct UnweightedClause {
  std::shared_ptr<const CostTable> owner;

  void operator()(const CostTable* /*table*/) { owner.reset(); }
};

inline void mark_as_unweighted_clause(Model& model, int function) {
  auto& table = const_cast<Function&>(model.functions()[function]).costs;
  table = {table.get(), UnweightedClause{table}};
}

inline bool is_unweighted_clause(const Function& function) {
  return std::get_deleter<UnweightedClause>(function.costs) != nullptr;
}

}  // namespace arbopt
