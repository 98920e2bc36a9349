#include "model/unweighted_clauses.hpp"

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <span>
#include <utility>

namespace arbopt {

std::optional<Model> UnweightedClauses::hardened(const Model& model) {
  if (model.unweighted_clauses_ == 0) return {};
  Model copy = model;
  absl::flat_hash_map<const CostTable*, std::shared_ptr<const CostTable>> hard_tables;
  for (Function& clause : std::span(copy.functions_).first(copy.unweighted_clauses_)) {
    std::shared_ptr<const CostTable>& hard = hard_tables[clause.costs.get()];
    if (!hard) {
      CostTable table = *clause.costs;
      for (Cost& entry : table.entries) entry = entry == 0 ? 0 : kForbidden;
      if (table.otherwise.value_or(0) != 0) table.otherwise = kForbidden;
      hard = std::make_shared<const CostTable>(std::move(table));
    }
    clause.costs = hard;
  }
  return copy;
}

}  // namespace arbopt
