#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "methods/helpers.hpp"
#include "methods/semidefinite/certificate.hpp"
#include "methods/semidefinite/expansion.hpp"
#include "methods/semidefinite/semidefinite_search.hpp"
#include "run/budget_monitor.hpp"
#include "run/keeper.hpp"

namespace arbopt::testing {
namespace {

struct SpinClass {
  int variables;
  double density = 1;
  Cost largest = 9;
  double forbidden = 0;  ///< of the entries
};

Network random_spins(const SpinClass& kind, Rng& rng) {
  Network network{.sizes = std::vector<int>(kind.variables, 2), .constant = rng.below(5)};
  const bool is_cut = rng.chance(0.5);
  for (int a = 0; a < kind.variables; ++a) {
    for (int b = 0; b < a; ++b) {
      if (!rng.chance(kind.density)) continue;
      std::vector<Cost> entries(4);
      for (Cost& entry : entries) entry = rng.below(kind.largest + 1);
      if (is_cut) entries = {entries[0], entries[1], entries[1], entries[0]};
      for (Cost& entry : entries) entry = rng.chance(kind.forbidden) ? kInfinite : entry;
      network.add(rng.chance(0.5) ? std::vector{a, b} : std::vector{b, a}, {entries});
    }
  }
  return network;
}

/// Every pair costs 1 if it agrees, so nearly all bounds tie.
Network complete_graph(int variables, Cost unit = 1) {
  Network network{.sizes = std::vector<int>(variables, 2)};
  for (int a = 0; a < variables; ++a) {
    for (int b = 0; b < a; ++b) network.add({a, b}, {{unit, 0, 0, unit}});
  }
  return network;
}

/// Checks each solution, on any number of threads.
class SpinJudge final : public Keeper<Cost> {
 public:
  SpinJudge(const Network& network, Cost upper_bound)
      : Keeper(upper_bound, {}), network_(network) {}

  bool spend(Work /*work*/) override { return true; }
  void count(Counter counter, std::uint64_t amount) override {
    const std::lock_guard lock(mutex_);
    counts[counter] += amount;
  }
  void count_peak(Counter /*counter*/, std::uint64_t /*value*/) override {}
  Cost lower_bound() const { return lower_; }

  std::map<Counter, std::uint64_t> counts;

 private:
  void note_change(bool is_solution) override {
    if (is_solution) {
      EXPECT_EQ(network_.cost_of(best_), upper_);
    }
  }

  const Network& network_;
};

Cost optimum_by_buckets(const Network& network) { return run(network, Method::bucket).upper; }

/// Returns the nodes.
std::uint64_t expect_proof(const Network& network, Cost optimum, const Settings& settings) {
  SpinJudge judge(network, network.top);
  semidefinite_search(network, settings, judge);
  EXPECT_EQ(judge.upper_bound(), optimum);
  EXPECT_GE(judge.lower_bound(), optimum);
  return judge.counts[Counter::nodes];
}

/// So weak a bound that small problems branch.
Settings hasty_settings(int threads) {
  Settings settings;
  settings.threads = threads;
  settings.tuning.semidefinite_rank = 0.5;
  settings.tuning.semidefinite_cuts = 0;
  settings.tuning.semidefinite_moves = 0;
  settings.tuning.shortest_turn = 100'000;
  return settings;
}

TEST(Semidefinite, AgreesWithEliminationOnSmallHugeAndForbiddenCosts) {
  std::uint64_t nodes = 0;
  for (int seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    const Cost largest = rng.pick(std::array<Cost, 5>{1, 9, 100'000, Cost{1} << 46, Cost{1} << 54});
    const SpinClass kind{rng.between(1, largest >> 50 != 0 ? 8 : 15), 0.3 + rng.fraction(), largest,
                         rng.pick(std::array{0.0, 0.0, 0.03, 0.15})};
    Network network = random_spins(kind, rng);
    if (rng.chance(0.2)) network.top = 1 + rng.below(20 * largest);
    Settings plain;
    plain.threads = 1;
    nodes += expect_proof(network, optimum_by_buckets(network),
                          seed % 2 == 0 ? plain : hasty_settings(1 + seed % 3));
  }
  EXPECT_GT(nodes, 600);
}

/// Whether the tree below `node` has a leaf of this cost, with no higher bound on the way.
bool leads_to(Cost cost, const SpinNode& node, SpinWorkplace& place) {
  if (node.bound > cost) return false;
  const MergedForm form(place.problem, node.merging, place.effort);
  if (form.spins() == 1) return form.cost_from(0) == cost;
  return std::ranges::any_of(expand(node, place),
                             [&](const SpinNode& child) { return leads_to(cost, child, place); });
}

// Rounding finds optima so early that it would hide a bound that is too high.
TEST(Semidefinite, NoBoundCutsOffAnOptimumThatItIsNeverToldOf) {
  struct DeafMonitor : PlainMonitor {
    using PlainMonitor::PlainMonitor;
    void report_solution(const Assignment& /*solution*/, Cost /*cost*/) override {}
  };
  for (int seed = 0; seed < 60; ++seed) {
    Rng rng(seed);
    const Cost largest = rng.pick(std::array<Cost, 4>{1, 9, Cost{1} << 25, Cost{1} << 40});
    const Network network = random_spins({16, 0.8, largest, seed % 3 == 0 ? 0.02 : 0}, rng);
    const Cost optimum = optimum_by_buckets(network);
    if (optimum == network.top) continue;
    DeafMonitor monitor(optimum + 1);
    Effort effort;
    const SpinProblem problem = SpinProblem::of(network, optimum + 1, effort).value();
    const Tuning tuning;
    SpinWorkplace place{problem, tuning, monitor, effort, rng, [](Cost /*bound*/) {}};
    EXPECT_TRUE(leads_to(optimum, {.merging = nothing_merged(17)}, place)) << seed;
  }
}

TEST(Semidefinite, ConditionsOnWhatIsNotASpin) {
  for (int seed = 0; seed < 20; ++seed) {
    Rng rng(seed);
    Network network = random_spins({10}, rng);
    network.sizes.push_back(3);
    network.add({10, 2}, random_table(rng, 6));
    network.add({0, 4, 7}, random_table(rng, 8));
    expect_proof(network, optimum_by_buckets(network), hasty_settings(1 + seed % 2));
  }
}

TEST(Semidefinite, TellsHugeCostsApartByOne) {
  for (int seed = 0; seed < 5; ++seed) {
    Rng rng(seed);
    Network network = complete_graph(8, Cost{1} << (24 + 6 * seed));
    for (const CostFunction& function : random_spins({8}, rng).functions)
      network.functions.push_back(function);
    Settings settings = hasty_settings(1);
    settings.tuning.semidefinite_cuts = 4;
    expect_proof(network, optimum_by_buckets(network), settings);
  }
}

TEST(Semidefinite, KeepsItsBoundAtAStopAndItsAnswerInLittleMemory) {
  int stopped = 0;
  for (int seed = 0; seed < 6; ++seed) {
    Rng rng(seed);
    const Network network = random_spins({26}, rng);
    const Cost optimum = run(network, Method::bb).upper;
    Settings settings = hasty_settings(1 + seed % 2);
    // The least memory that it accepts leaves next to no room for open nodes.
    for (settings.memory_bytes = 400'000;; settings.memory_bytes += 5000) {
      try {
        expect_proof(network, optimum, settings);
        break;
      } catch (const Error&) {
        ASSERT_LT(settings.memory_bytes, 4'000'000);
      }
    }
    EXPECT_GT(settings.memory_bytes, 400'000);
    for (Work budget = 50'000; budget < 10'000'000; budget += rng.below(2 * budget)) {
      SpinJudge judge(network, network.top);
      BudgetMonitor limited(judge, budget);
      semidefinite_search(network, settings, limited);
      EXPECT_LE(judge.lower_bound(), optimum);
      stopped += judge.lower_bound() > 0 && judge.lower_bound() < optimum ? 1 : 0;
    }
  }
  EXPECT_GT(stopped, 5);
}

TEST(Semidefinite, NeedsFewNodesOnDenseProblemsAndRepeatsOnEveryInstructionSet) {
  Rng rng(1);
  const Network network = random_spins({45}, rng);
  std::optional<std::map<Counter, std::uint64_t>> first;
  for (const Isa isa : supported_isas()) {
    Settings settings;
    settings.threads = 1;
    settings.tuning.isa = isa;
    SpinJudge judge(network, network.top);
    semidefinite_search(network, settings, judge);
    EXPECT_GE(judge.lower_bound(), judge.upper_bound());
    EXPECT_LE(judge.counts[Counter::nodes], 7);
    EXPECT_GT(judge.counts[Counter::triangles], 0);
    EXPECT_GT(judge.counts[Counter::semidefinite_sweeps], 0);
    EXPECT_EQ(judge.counts, first.value_or(judge.counts));
    first = judge.counts;
  }
}

TEST(Semidefinite, CertifiesTheRelaxationOfACompleteGraphAndNoMore) {
  // The least energy of 12 spins with all couplings 2 is -12, and the relaxation is exact.
  for (const Cost unit : {Cost{1}, Cost{1} << 20, Cost{1} << 45}) {
    const Network network = complete_graph(12, unit);
    Effort effort;
    const SpinProblem problem = SpinProblem::of(network, network.top, effort).value();
    const MergedForm form(problem, nothing_merged(13), effort);
    ASSERT_EQ(form.spins(), 12);
    const auto scale = static_cast<double>(unit);
    DualCertificate proof(form, {}, std::vector(12, -2.0F), scale, effort);
    EXPECT_TRUE(proof.proves_above(-12 * unit - 1 - (unit >> 30)));
    EXPECT_FALSE(proof.proves_above(-12 * unit));
    for (const float guess : {-1.0F, 0.0F, 5.0F, NAN, std::numeric_limits<float>::infinity()}) {
      DualCertificate wrong(form, {}, std::vector(12, guess), scale, effort);
      EXPECT_FALSE(wrong.proves_above(-12 * unit));
    }
  }
}

TEST(Semidefinite, JoinsAutoOnlyWhereItCanHelp) {
  const auto suits = [](const Network& network, int width, std::size_t bytes = 1 << 30) {
    Frontier frontier({}, 0);
    Settings settings;
    settings.memory_bytes = bytes;
    return suits_semidefinite({network, Ordering{.width = width}, frontier}, settings);
  };
  Rng rng(1);
  Network dense = random_spins({60}, rng);
  EXPECT_TRUE(suits(dense, 59));
  EXPECT_FALSE(suits(dense, 59, 1 << 20));
  EXPECT_FALSE(suits(random_spins({60, 0.05}, rng), 8));
  EXPECT_FALSE(suits(random_spins({400, 0.01}, rng), 40));
  dense.add({0, 1, 2}, random_table(rng, 8));
  EXPECT_TRUE(suits(dense, 59));
  dense.add({3, 4, 5, 6, 7, 8}, random_table(rng, 64));
  EXPECT_FALSE(suits(dense, 59));
}

}  // namespace
}  // namespace arbopt::testing
