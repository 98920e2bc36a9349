#include "eliminate/storage.hpp"

#include <algorithm>
#include <utility>

#include "eliminate/addresses.hpp"

namespace arbopt {
namespace {

/// A message is dropped only if it is this many times larger than its segment's search space.
constexpr double kSegmentShare = 128;

/// Fills in the segments, and says of each table whether it is dropped.
std::vector<bool> cut_segments(const Schedule& schedule, std::span<const int> sizes,
                               Storage& storage) {
  std::vector<bool> is_dropped(schedule.scopes.size(), false);
  std::vector<int> reader(schedule.scopes.size(), -1);  // a segment
  std::vector<double> tuples;                           // by segment
  std::vector<std::pair<int, int>> variables;
  for (int step = schedule.step_count() - 1; step >= 0; --step) {
    const int message = schedule.message_of(step);
    const auto own = static_cast<double>(cell_count(schedule.eliminated[step], sizes));
    const auto cells = static_cast<double>(cell_count(schedule.scopes[message], sizes));
    int segment = reader[message];
    is_dropped[message] = segment >= 0 && tuples[segment] * own * kSegmentShare <= cells;
    if (!is_dropped[message]) {
      segment = static_cast<int>(tuples.size());
      tuples.push_back(1);
    }
    tuples[segment] *= own;
    for (const int variable : schedule.eliminated[step]) variables.emplace_back(segment, variable);
    for (const int table : schedule.inputs[step]) reader[table] = segment;
  }
  std::ranges::sort(variables);
  std::vector<std::pair<int, int>> tables;
  for (int table = 0; table < reader.size(); ++table) {
    if (reader[table] >= 0 && !is_dropped[table]) tables.emplace_back(reader[table], table);
  }
  storage.segment_variables = Lists(static_cast<int>(tuples.size()), variables);
  storage.segment_tables = Lists(static_cast<int>(tuples.size()), tables);
  return is_dropped;
}

}  // namespace

Storage plan_storage(const Schedule& schedule, std::span<const int> sizes, std::size_t cell_bytes) {
  Storage storage;
  const std::vector<bool> is_dropped = cut_segments(schedule, sizes, storage);
  const auto bytes = [&](int table) {
    return table_bytes(schedule.scopes[table], sizes, cell_bytes);
  };
  Addresses addresses;
  for (int table = 0; table < schedule.scopes.size(); ++table) {
    storage.offsets.push_back(addresses.take(bytes(table)));
    if (table < schedule.function_count()) continue;
    for (const int input : schedule.inputs[table - schedule.function_count()]) {
      if (is_dropped[input]) addresses.give_back(storage.offsets[input], bytes(input));
    }
  }
  storage.bytes = addresses.end();
  return storage;
}

}  // namespace arbopt
