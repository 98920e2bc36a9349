// The possibilistic and fuzzy valuations only ever compare entries, so each entry is replaced by
// its rank among the model's distinct entries, the best first. Nothing is rounded.
#include <absl/container/flat_hash_map.h>

#include <cmath>

#include "model/encode.hpp"
#include "model/network_builder.hpp"

namespace arbopt {
namespace {

template <class Entry>
using TableMember = std::shared_ptr<const BasicTable<Entry>> Function::*;

/// `objective_of` tells what an entry is worth; `neutral` is the entry of a model with no function.
template <class Entry, class Better, class ObjectiveOf>
BasicEncoding<MaxAlgebra> encode_ranks(const Model& model, const Options& options,
                                       TableMember<Entry> member, Entry forbidden, Entry neutral,
                                       Better better, ObjectiveOf objective_of) {
  absl::flat_hash_map<const BasicTable<Entry>*, std::shared_ptr<const CostTable>> ranked;
  std::vector<Entry> ladder;
  for (const Function& function : model.functions()) {
    const BasicTable<Entry>& table = *(function.*member);
    if (!ranked.try_emplace(&table).second) continue;
    std::ranges::unique_copy(table.entries, std::back_inserter(ladder));
    if (table.otherwise) ladder.push_back(*table.otherwise);
  }
  if (ladder.empty()) ladder.push_back(neutral);
  std::erase(ladder, forbidden);
  std::ranges::sort(ladder, better);
  ladder.erase(std::unique(ladder.begin(), ladder.end()), ladder.end());

  const auto rank_of = [&](Entry entry) -> Cost {
    if (entry == forbidden) return kInfinite;
    return std::ranges::lower_bound(ladder, entry, better) - ladder.begin();
  };
  NetworkBuilder<MaxAlgebra> builder(model, options.observations);
  for (const Function& function : model.functions()) {
    auto& table = ranked[(function.*member).get()];
    if (!table) table = converted<Cost>(*(function.*member), rank_of);
    builder.add(function.scope, table);
  }
  BasicEncoding<MaxAlgebra> encoding{.network = std::move(builder).finish()};
  encoding.network.top = static_cast<Cost>(ladder.size());
  encoding.decode = [ladder = std::move(ladder), objective_of](Cost rank) {
    return rank < ladder.size() ? std::optional(objective_of(ladder[rank])) : std::nullopt;
  };
  return encoding;
}

}  // namespace

BasicEncoding<MaxAlgebra> encode_possibilistic(const Model& model, const Options& options) {
  if (model.sense() == Sense::maximize) {
    throw Error("the possibilistic valuation minimises the largest cost, but this model maximises");
  }
  return encode_ranks<Cost>(
      model, options, &Function::costs, kForbidden, 0, std::less(),
      [decimals = model.decimals()](Cost cost) {
        return Objective{{cost}, decimals, static_cast<double>(cost) / std::pow(10.0, decimals)};
      });
}

BasicEncoding<MaxAlgebra> encode_fuzzy(const Model& model, const Options& options) {
  const bool has_logarithms = model.entries() == Entries::log_factors;
  return encode_ranks<double>(model, options, &Function::factors, has_logarithms ? -HUGE_VAL : 0,
                              has_logarithms ? 0 : 1, std::greater(), [=](double entry) {
                                return Objective{.value = has_logarithms ? std::exp(entry) : entry};
                              });
}

}  // namespace arbopt
