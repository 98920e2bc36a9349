// Two keywords that are only ever tabulated.
#include <algorithm>

#include "formats/keywords/reading.hpp"

namespace arbopt::formats {

Rule read_max(const KeywordReading& in) {
  const Cost otherwise = in.cost("defaultcost");
  std::vector<std::vector<Cost>> weights;
  for (const int size : in.sizes()) weights.emplace_back(size, otherwise);
  in.at("tuples").list([&] {
    const auto [position, value] = ScopeValue{in.position(), in.value()};
    const Cost weight = in.cost();
    if (value < weights[position].size()) weights[position][value] = weight;
  });
  return Formula([weights = std::move(weights)](std::span<const int> values) {
    Cost largest = 0;
    for (std::size_t i = 0; i < values.size(); ++i)
      largest = std::max(largest, weights[i][values[i]]);
    return amount_of(largest);
  });
}

// Parents make a tree if as many steps as there are nodes lead everyone to the same root.
Rule read_spanning_tree(const KeywordReading& /*in*/) {
  return Formula([](std::span<const int> parents) -> Amount {
    if (parents.empty() || std::ranges::max(parents) >= parents.size()) return kNever;
    std::vector<int> ancestors(parents.begin(), parents.end());
    for (std::size_t steps = 1; steps < parents.size(); steps *= 2) {
      const std::vector<int> half_way = ancestors;
      for (int& ancestor : ancestors) ancestor = half_way[ancestor];
    }
    return std::ranges::count(ancestors, ancestors[0]) == parents.size() ? 0 : kNever;
  });
}

}  // namespace arbopt::formats
