#include "methods/assignment/differences.hpp"

#include <utility>
#include <vector>

namespace arbopt {

std::optional<Network> with_differences_as_tables(const Network& network, double bytes) {
  constexpr double kBytesPerTable = 200;
  for (const NativeConstraint& constraint : network.constraints) {
    double keys = 0;
    for (const auto& own : constraint.keys) keys += static_cast<double>(own.size());
    const auto arity = static_cast<double>(constraint.scope.size());
    bytes -= (sizeof(Cost) * keys * keys + kBytesPerTable * arity * arity) / 2;
    if (constraint.kind != NativeConstraint::Kind::all_different || bytes < 0) return {};
  }
  Network result = network;
  for (const NativeConstraint& constraint : std::exchange(result.constraints, {})) {
    for (std::size_t second = 1; second < constraint.scope.size(); ++second) {
      for (std::size_t first = 0; first < second; ++first) {
        std::vector<Cost> cells;
        for (const std::int64_t a : constraint.keys[first]) {
          for (const std::int64_t b : constraint.keys[second])
            cells.push_back(a == b && a >= 0 ? kInfinite : 0);
        }
        result.add({constraint.scope[first], constraint.scope[second]}, {std::move(cells)});
      }
    }
  }
  return result;
}

}  // namespace arbopt
