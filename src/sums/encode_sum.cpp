#include "sums/encode_sum.hpp"

#include <absl/container/flat_hash_map.h>

#include <cmath>
#include <utility>

#include "encode/network_builder.hpp"
#include "encode/rewrite/rewrite.hpp"
#include "network/log_product.hpp"
#include "sums/sparse_factors.hpp"

namespace arbopt {
namespace {

/// Logarithms that may add up to more than this could overflow once their ranges are added too.
constexpr double kLargestLogTotal = 1e300;

double largest_log_magnitude(const FactorTable& table) {
  double largest = 0;
  const auto note = [&](double entry) {
    if (entry != -HUGE_VAL) largest = std::max(largest, std::abs(entry));
  };
  std::ranges::for_each(table.entries, note);
  note(table.otherwise.value_or(0));
  return largest;
}

BasicNetwork<LogProductAlgebra> network_of_logs(const Model& model,
                                                std::span<const Observation> observations,
                                                const EncodingOptions& limits) {
  NetworkBuilder<LogProductAlgebra> builder(model, observations, limits);
  absl::flat_hash_map<const FactorTable*, std::shared_ptr<const FactorTable>> logs;
  Effort effort(limits.check_stop);
  const auto log_of_factor = [&](double factor) {
    effort.spend_or_throw(8);
    return factor == 0 ? -HUGE_VAL : std::log(factor);
  };
  double magnitude = 0;
  for (const Function& function : model.functions()) {
    if (model.entries() == Entries::log_factors) {
      magnitude += largest_log_magnitude(*function.factors);
      builder.add(function.scope, function.factors, false);
      continue;
    }
    auto& table = logs[function.factors.get()];
    const bool is_new = !table;
    if (is_new) table = converted<double>(*function.factors, log_of_factor);
    builder.add(function.scope, table, is_new);
  }
  if (!(magnitude < kLargestLogTotal)) {
    throw Error(
        "overflow: the magnitudes of the logarithms add up to 1e300 or more; a factor of zero is "
        "written as -inf");
  }
  return std::move(builder).finish();
}

double values_represented(const CutDomain& domain) {
  return static_cast<double>(domain.size - std::ssize(domain.values) + 1);
}

}  // namespace

SumEncoding encode_sum(const Model& model, std::span<const Observation> observations,
                       const EncodingOptions& limits, std::span<const int> maximised) {
  auto logs =
      has_constraints(model)
          ? network_of_logs(rewrite_constraints(model, Valuation::probabilistic, limits).model,
                            observations, limits)
          : network_of_logs(model, observations, limits);
  CutDomains cut(logs, static_cast<int>(model.variables().size()), limits);
  std::vector<bool> is_maximised(logs.sizes.size());
  for (const int variable : maximised) is_maximised[variable] = true;
  for (const CutDomain& domain : cut.all()) {
    if (is_maximised[domain.variable]) continue;
    logs.add({domain.variable},
             {{std::log(values_represented(domain))}, {domain.representative}, 0.0});
  }
  const std::size_t room = limits.memory_bytes - std::min(limits.memory_bytes, own_footprint(logs));
  FactorNetwork network{std::move(logs.sizes), std::move(logs.functions), logs.constant};
  Effort effort(limits.check_stop);
  make_factors_dense(network, limits.small_cells, room / 2, effort);
  return {std::move(network), std::move(cut)};
}

std::vector<std::vector<double>> SumEncoding::lift(std::vector<std::vector<double>> marginals,
                                                   std::size_t variables) const {
  marginals.resize(variables);
  for (const CutDomain& domain : cut.all()) {
    const std::vector<double> listed = std::move(marginals[domain.variable]);
    std::vector<double> all(domain.size,
                            listed[domain.representative] / values_represented(domain));
    for (int index = 0; index < listed.size(); ++index) {
      if (index != domain.representative) all[domain.values[index]] = listed[index];
    }
    marginals[domain.variable] = std::move(all);
  }
  return marginals;
}

}  // namespace arbopt
