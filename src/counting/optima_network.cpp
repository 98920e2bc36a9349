#include "counting/optima_network.hpp"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <numeric>
#include <variant>

#include "encode/network_builder.hpp"

namespace arbopt {
namespace {

CountedNetwork with_representatives(Network network, const CutDomains& cut) {
  CountedNetwork counted{std::move(network)};
  counted.network.planted.clear();
  counted.representatives.resize(counted.network.sizes.size());
  for (const CutDomain& domain : cut.all()) {
    counted.representatives[domain.variable] = {
        domain.representative, domain.size - static_cast<int>(domain.values.size())};
  }
  return counted;
}

template <class Algebra, class Convert>
Network as_sum(const BasicNetwork<Algebra>& network, Convert convert) {
  Network sum{.sizes = network.sizes, .constant = convert(network.constant)};
  absl::flat_hash_map<const void*, std::shared_ptr<const CostTable>> tables;
  for (const auto& function : network.functions) {
    auto& table = tables[function.table.get()];
    if (!table) table = converted<Cost>(*function.table, convert);
    sum.functions.push_back({function.scope, table});
  }
  return sum;
}

Network optima_of(Encoding& encoding, Cost optimum) {
  encoding.network.top = optimum + 1;
  return std::move(encoding.network);
}

Network optima_of(const BasicEncoding<MaxAlgebra>& encoding, Cost optimum) {
  Network sum =
      as_sum(encoding.network, [=](Cost entry) { return entry > optimum ? kInfinite : 0; });
  sum.top = 1;
  return sum;
}

/// A level's step need only outweigh the optimum's later levels, and not their worst totals.
Network optima_of(const BasicEncoding<LexAlgebra>& encoding, const LexAlgebra::Value& optimum) {
  using Levels = std::vector<unsigned __int128>;
  const auto refuse = [] {
    throw Error(
        "the optimal totals of these levels need more than 62 bits together, so their optima "
        "cannot be counted; use fewer levels, or coarser costs");
  };
  const std::optional<Objective> base = encoding.decode(LexAlgebra::zero());
  if (!base) refuse();
  const auto levels_of = [&](const LexAlgebra::Value& cost) {
    const auto objective = cost == LexAlgebra::infinite() ? std::nullopt : encoding.decode(cost);
    Levels levels(base->units.size(), ~Levels::value_type{0});
    for (std::size_t i = 0; objective && i < levels.size(); ++i) {
      const auto [low, high] = std::minmax(objective->units[i], base->units[i]);
      levels[i] = __int128{high} - low;
    }
    return levels;
  };
  const Levels best = levels_of(optimum);
  const auto is_affordable = [&](const Levels& levels) {
    return std::ranges::equal(levels, best, std::less_equal());
  };
  std::vector<std::uint64_t> units(best.size());
  as_sum(encoding.network, [&](const LexAlgebra::Value& entry) {
    const Levels levels = levels_of(entry);
    for (std::size_t i = 0; i < units.size() && is_affordable(levels); ++i)
      units[i] = std::gcd(units[i], static_cast<std::uint64_t>(levels[i]));
    return Cost{0};
  });
  const auto weighed = [&](const Levels& levels) {
    unsigned __int128 total = 0;
    unsigned __int128 step = 1;
    for (std::size_t i = levels.size(); i-- > 0;) {
      if (units[i] == 0) continue;
      total += levels[i] / units[i] * step;
      step *= best[i] / units[i] + 1;
      if (step > kInfinite) refuse();
    }
    return static_cast<Cost>(total);
  };
  Network sum = as_sum(encoding.network, [&](const LexAlgebra::Value& entry) {
    const Levels levels = levels_of(entry);
    return is_affordable(levels) ? weighed(levels) : kInfinite;
  });
  sum.top = weighed(best) + 1;
  return sum;
}

}  // namespace

CountedNetwork optima_network(AnyEncoding encoding, const Assignment& optimum) {
  return std::visit(
      [&](auto& any) {
        return with_representatives(optima_of(any, any.network.cost_of(any.extended(optimum))),
                                    any.cut);
      },
      encoding);
}

CountedNetwork solutions_network(Encoding encoding) {
  return with_representatives(std::move(encoding.network), encoding.cut);
}

}  // namespace arbopt
