// Two networks on the same variables, and their weighted sums.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "encode/cut_domains.hpp"
#include "network/network.hpp"
#include "util/effort.hpp"

namespace arbopt {

using CostPair = std::array<Cost, 2>;

/// A weighted sum of the two costs. Where that could overflow, it drops low bits. A network drops
/// them from each entry, so it never charges more than this does for the totals.
struct Weighting {
  CostPair weights{};
  int shift = 0;

  Cost operator()(const CostPair& costs) const {
    const __int128 sum = __int128{weights[0]} * costs[0] + __int128{weights[1]} * costs[1];
    return static_cast<Cost>(std::min<__int128>(sum >> shift, kInfinite));
  }
};

class TwoObjectives {
 public:
  /// The networks share their first `variables`; the helpers of the second are numbered anew.
  /// Large domains are cut here, for both alike. Throws Stopped or NetworkTooLarge.
  TwoObjectives(Network first, Network second, int variables, const EncodingOptions& limits);

  /// A solution stays below both.
  const CostPair& tops() const { return tops_; }
  const CostPair& constants() const { return constants_; }
  /// The functions of the first objective and then of the second, and the constraints of both.
  const Network& both() const { return both_; }
  int objective_of(int function) const { return function < first_count_ ? 0 : 1; }
  const CutDomains& cut() const { return cut_; }

  CostPair costs_of(const Assignment& assignment) const;

  /// Under which the two points cost the same. The first has the lower first cost.
  Weighting through(const CostPair& left, const CostPair& right) const;
  /// It forbids what either objective forbids, but knows nothing of their tops as limits on
  /// totals. All that have two positive weights have the same scopes. Throws Stopped.
  Network weighted(const Weighting& weighting, Cost top, Effort& effort) const;
  Network alone(int objective, Cost top, Effort& effort) const;

  /// The objective without its constant, if only tables on one variable charge for it.
  std::optional<NativeConstraint> as_row(int objective) const;

 private:
  /// A function of each objective with the same scope, or -1 in place of one.
  using Twins = std::array<int, 2>;

  void pair_functions(Effort& effort);
  CostTable weighted_table(const Twins& twins, const Weighting& weighting) const;

  Network both_;
  int first_count_;
  CostPair constants_;
  CostPair tops_;
  CutDomains cut_;
  std::vector<Twins> twins_;
};

}  // namespace arbopt
