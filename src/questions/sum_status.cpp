#include <array>

#include "arbopt/sums.hpp"

namespace arbopt {

std::string_view name_of(SumStatus status) {
  constexpr std::array<std::string_view, 3> kNames = {"exact", "bounded", "infeasible"};
  return kNames.at(static_cast<std::size_t>(status));
}

}  // namespace arbopt
