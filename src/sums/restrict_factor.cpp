#include "sums/restrict_factor.hpp"

#include <algorithm>
#include <memory>
#include <utility>

namespace arbopt {
namespace {

void copy_kept_cells(const double* cells, std::size_t count, std::span<const int> scope,
                     std::span<const int> sizes, const KeptValues& kept,
                     std::vector<double>& entries) {
  if (scope.empty()) return entries.push_back(*cells);
  const std::size_t stride = count / sizes[scope[0]];
  const auto copy = [&](int value) {
    copy_kept_cells(cells + value * stride, stride, scope.subspan(1), sizes, kept, entries);
  };
  for (const int value : kept[scope[0]]) copy(value);
  for (int value = 0; kept[scope[0]].empty() && value < sizes[scope[0]]; ++value) copy(value);
}

void copy_kept_rows(const Factor& factor, const KeptValues& kept, FactorTable& result) {
  const int* row = factor.table->tuples.data();
  for (const double entry : factor.table->entries) {
    const std::size_t start = result.tuples.size();
    bool is_kept = true;
    for (const int variable : factor.scope) {
      const std::vector<int>& values = kept[variable];
      const int value = *row++;
      const auto found = std::ranges::lower_bound(values, value);
      is_kept &= values.empty() || (found != values.end() && *found == value);
      if (values.size() == 1) continue;
      result.tuples.push_back(values.empty() ? value : static_cast<int>(found - values.begin()));
    }
    is_kept ? result.entries.push_back(entry) : result.tuples.resize(start);
  }
}

}  // namespace

Factor restricted(const Factor& factor, std::span<const int> sizes, const KeptValues& kept) {
  const FactorTable& table = *factor.table;
  FactorTable result{.otherwise = table.otherwise};
  if (table.is_sparse()) {
    copy_kept_rows(factor, kept, result);
  } else {
    copy_kept_cells(table.entries.data(), table.entries.size(), factor.scope, sizes, kept,
                    result.entries);
  }
  std::vector<int> scope = factor.scope;
  std::erase_if(scope, [&](int variable) { return kept[variable].size() == 1; });
  return {std::move(scope), std::make_shared<FactorTable>(std::move(result))};
}

}  // namespace arbopt
