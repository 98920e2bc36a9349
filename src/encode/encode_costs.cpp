// Exact costs. Each table is negated when maximising and shifted so that its least entry is zero;
// the shifts add up in 128 bits, so nothing overflows on the way.
#include <absl/container/flat_hash_map.h>

#include <cmath>

#include "encode/encode.hpp"
#include "encode/network_builder.hpp"

namespace arbopt {
namespace {

constexpr std::size_t kSmallTableEntries = 64;

/// A second holder is often just a copy of the model, and a small table is not worth remembering.
template <class Table>
bool may_recur(const std::shared_ptr<Table>& table) {
  return table.use_count() > (table->entries.size() <= kSmallTableEntries ? 2 : 1);
}

struct ShiftedTable {
  std::shared_ptr<const CostTable> table;
  __int128 shift = 0;
  __int128 spread = 0;  ///< of the entries that are not forbidden
};

ShiftedTable shifted(const std::shared_ptr<const CostTable>& table, int sign) {
  Cost least = kForbidden;
  Cost most = std::numeric_limits<Cost>::min();
  bool forbids = false;
  const auto note = [&](Cost entry) {
    forbids |= entry == kForbidden;
    least = std::min(least, entry);
    most = entry == kForbidden ? most : std::max(most, entry);
  };
  for (const Cost entry : table->entries) note(entry);
  if (table->otherwise) note(*table->otherwise);
  if (least == kForbidden) least = most = 0;

  ShiftedTable result{table, sign > 0 ? least : -__int128{most}, __int128{most} - least};
  const bool is_usable_as_is = sign > 0 && least == 0 && !forbids && most < kInfinite;
  if (is_usable_as_is) return result;
  result.table = converted<Cost>(*table, [&](Cost entry) {
    if (entry == kForbidden) return kInfinite;
    return static_cast<Cost>(std::min<__int128>(__int128{entry} * sign - result.shift, kInfinite));
  });
  return result;
}

}  // namespace

Encoding encode_weighted(const Model& model, const Options& options,
                         const EncodingOptions& limits) {
  const int sign = model.sense() == Sense::minimize ? 1 : -1;
  NetworkBuilder<SumAlgebra> builder(model, options.observations, limits);
  absl::flat_hash_map<const CostTable*, ShiftedTable> shared;
  __int128 offset = 0;
  __int128 top = 1;
  for (const Function& function : model.functions()) {
    ShiftedTable own;
    ShiftedTable& entry = may_recur(function.costs) ? shared[function.costs.get()] : own;
    const bool is_first = !entry.table;
    if (is_first) entry = shifted(function.costs, sign);
    builder.add(function.scope, entry.table, is_first && entry.table != function.costs);
    offset += entry.shift;
    top += entry.spread;
  }
  if (const auto bound = model.bound()) top = std::min(top, __int128{*bound} * sign - offset);

  Encoding encoding{.network = std::move(builder).finish(), .is_truncated = top > kInfinite};
  encoding.network.top = static_cast<Cost>(std::clamp<__int128>(top, 0, kInfinite));
  encoding.decode = [=, decimals = model.decimals()](Cost cost) -> std::optional<Objective> {
    const __int128 total = (offset + cost) * sign;
    const auto units = static_cast<Cost>(total);
    if (units != total) return {};
    return Objective{{units}, decimals, static_cast<double>(units) / std::pow(10.0, decimals)};
  };
  return encoding;
}

Encoding encode_classical(const Model& model, const Options& options,
                          const EncodingOptions& limits) {
  NetworkBuilder<SumAlgebra> builder(model, options.observations, limits);
  const double forbidding_factor = model.entries() == Entries::factors ? 0 : -HUGE_VAL;
  const auto from_cost = [](Cost entry) { return entry == kForbidden ? kInfinite : 0; };
  const auto from_factor = [&](double entry) { return entry == forbidding_factor ? kInfinite : 0; };
  absl::flat_hash_map<const void*, std::shared_ptr<const CostTable>> shared;
  const auto add = [&](const std::vector<int>& scope, const auto& source, auto convert) {
    std::shared_ptr<const CostTable> own;
    std::shared_ptr<const CostTable>& table = may_recur(source) ? shared[source.get()] : own;
    const bool is_new = !table;
    if (is_new) table = converted<Cost>(*source, convert);
    builder.add(scope, table, is_new);
  };
  for (const Function& function : model.functions()) {
    function.costs ? add(function.scope, function.costs, from_cost)
                   : add(function.scope, function.factors, from_factor);
  }
  Encoding encoding{.network = std::move(builder).finish()};
  encoding.network.top = 1;
  Objective zero{.decimals = model.decimals()};
  if (model.entries() == Entries::costs) zero.units = {0};
  encoding.decode = [zero](Cost) { return zero; };
  return encoding;
}

}  // namespace arbopt
