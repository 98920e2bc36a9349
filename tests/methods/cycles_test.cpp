#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <limits>
#include <mutex>
#include <numeric>
#include <vector>

#include "eliminate/exact.hpp"
#include "methods/cycles/cycles_search.hpp"
#include "methods/cycles/reduction.hpp"
#include "methods/cycles/relaxation.hpp"
#include "methods/cycles/separation.hpp"
#include "support/plain_monitor.hpp"
#include "util/random.hpp"

namespace arbopt::testing {
namespace {

/// Checks each report as it comes, from any thread, and stops the run after so much work.
class CyclesReferee : public PlainMonitor {
 public:
  CyclesReferee(const Network& network, Cost optimum, Work budget = kInfinite)
      : PlainMonitor(network.top), network_(network), optimum_(optimum), budget_(budget) {}

  Cost upper_bound() const override {
    const std::lock_guard lock(mutex_);
    return upper;
  }
  Assignment best_solution() const override {
    const std::lock_guard lock(mutex_);
    return best;
  }
  void report_solution(const Assignment& solution, Cost cost) override {
    const std::lock_guard lock(mutex_);
    EXPECT_EQ(std::min(network_.cost_of(solution), upper), std::min(cost, upper));
    PlainMonitor::report_solution(solution, cost);
  }
  void report_bound(Cost bound) override {
    const std::lock_guard lock(mutex_);
    EXPECT_LE(std::min(bound, upper), optimum_);
    PlainMonitor::report_bound(bound);
  }
  bool spend(Work work) override {
    const std::lock_guard lock(mutex_);
    return (spent += work) < budget_;
  }
  void count(Counter counter, std::uint64_t amount) override {
    const std::lock_guard lock(mutex_);
    PlainMonitor::count(counter, amount);
  }

  Work spent = 0;

 private:
  const Network& network_;
  const Cost optimum_;
  const Work budget_;
  mutable std::mutex mutex_;
};

void couple_spins(Network& network, int a, int b, Cost weight, bool wants_equal) {
  network.add({a, b},
              wants_equal ? CostTable{{0, weight, weight, 0}} : CostTable{{weight, 0, 0, weight}});
}

/// Blocks of spins, each with its own density, and with weights from `least` to `most`.
Network random_spin_blocks(Rng& rng, int blocks, int size, Cost least, Cost most) {
  Network network{.sizes = std::vector<int>(static_cast<std::size_t>(blocks) * size, 2)};
  const auto weight = [&] { return least + rng.below(most - least + 1); };
  const double field_chance = rng.pick(std::array{0.0, 0.3, 1.0});
  const double equal_chance = rng.pick(std::array{0.0, 0.0, 0.5, 0.9});
  for (int first = 0; first < network.variable_count(); first += size) {
    const double density = rng.pick(std::array{0.25, 0.5, 0.9, 1.0});
    for (int a = first; a < first + size; ++a) {
      if (rng.chance(field_chance)) network.add({a}, {{weight(), weight()}});
      for (int b = first; b < a; ++b) {
        if (rng.chance(density)) couple_spins(network, a, b, weight(), rng.chance(equal_chance));
      }
    }
  }
  return network;
}

Network random_spin_problem(Rng& rng) {
  const Cost most = rng.pick(std::array<Cost, 4>{1, 10, 1'000'000, Cost{1} << 45});
  const Cost least = rng.pick(std::array<Cost, 3>{1, most / 2, std::max<Cost>(most - 3, 1)});
  return random_spin_blocks(rng, rng.between(1, 3), rng.between(5, 12), least, most);
}

/// The top, if there is no solution. The order suits blocks, and grids with short rows.
Cost optimum_by_elimination(const Network& network) {
  std::vector<int> order(network.sizes.size());
  std::iota(order.begin(), order.end(), 0);
  PlainMonitor monitor(network.top);
  eliminate(network, order, Settings(), monitor);
  return monitor.upper;
}

Settings cycles_settings(int threads, std::uint64_t seed = 0) {
  Settings settings;
  settings.threads = threads;
  settings.seed = seed;
  // Rounding finds the optimum of a small problem at once, and would hide a bound that is too high.
  if (seed % 2 == 1) settings.tuning.cycle_rounding_share = 0;
  return settings;
}

PlainMonitor prove_by_cycles(const Network& network, const Settings& settings) {
  const Cost optimum = optimum_by_elimination(network);
  CyclesReferee referee(network, optimum);
  cycles_search(network, settings, referee);
  EXPECT_EQ(referee.upper, optimum);
  EXPECT_GE(referee.lower, optimum);
  return static_cast<const PlainMonitor&>(referee);
}

Network random_spin_grid(Rng& rng, int rows, int columns, Cost most, Cost most_field) {
  Network network{.sizes = std::vector<int>(static_cast<std::size_t>(rows) * columns, 2)};
  for (int spin = 0; spin < network.variable_count(); ++spin) {
    if (spin % columns > 0)
      couple_spins(network, spin - 1, spin, 1 + rng.below(most), rng.chance(0.5));
    if (spin >= columns)
      couple_spins(network, spin - columns, spin, 1 + rng.below(most), rng.chance(0.5));
    if (most_field > 0) network.add({spin}, {{rng.below(most_field), rng.below(most_field)}});
  }
  return network;
}

TEST(Cycles, AgreesWithElimination) {
  PlainMonitor all(0);
  int branched = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    const Network network = random_spin_problem(rng);
    PlainMonitor run = prove_by_cycles(network, cycles_settings(rng.between(1, 3), seed));
    for (const auto& [counter, amount] : run.counts) all.count(counter, amount);
    branched += run.counts[Counter::nodes] > 3 ? 1 : 0;
  }
  EXPECT_GT(branched, 20);
  for (const Counter counter :
       {Counter::cycles, Counter::dual_steps, Counter::persistent_variables})
    EXPECT_GT(all.counts[counter], 0);
}

TEST(Cycles, HeedsATopAtOrJustAboveTheOptimum) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    Network network = random_spin_problem(rng);
    network.top = std::max<Cost>(optimum_by_elimination(network) + rng.below(2), 1);
    prove_by_cycles(network, cycles_settings(rng.between(1, 2), seed));
  }
}

TEST(Cycles, TakesForbiddenTuplesHugeCostsAndOtherTables) {
  for (std::uint64_t seed = 0; seed < 120; ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    const Cost most = rng.pick(std::array<Cost, 3>{20, Cost{1} << 48, Cost{1} << 54});
    Network network = random_spin_blocks(rng, 1, 10, 1, most);
    if (rng.chance(0.5)) network.top = 60 * most;
    for (int hard = rng.below(10); hard > 0; --hard) {
      CostTable table{{0, 0, 0, 0}};
      table.entries[rng.below(4)] = rng.chance(0.5) ? kInfinite : network.top;
      network.add({rng.below(5), 5 + rng.below(5)}, table);
    }
    if (rng.chance(0.3)) {
      network.sizes.push_back(3);
      CostTable table;
      for (int cell = 0; cell < 12; ++cell) table.entries.push_back(rng.below(most));
      network.add({0, 1, 10}, table);
    }
    prove_by_cycles(network, cycles_settings(rng.between(1, 2), seed));
  }
}

TEST(Cycles, ReportsOnlyValidBoundsWhenStopped) {
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    SCOPED_TRACE(seed);
    Rng rng(seed);
    const Network network = random_spin_problem(rng);
    CyclesReferee referee(network, optimum_by_elimination(network),
                          rng.below(Work{1} << rng.between(14, 22)));
    cycles_search(network, cycles_settings(rng.between(1, 2), seed), referee);
  }
}

// The relaxation of a planar graph is exact (Barahona and Mahjoub), to the last unit of cost.
TEST(Cycles, ProvesPlanarGridsWithoutBranching) {
  for (const Cost most : {Cost{1}, Cost{1000}, Cost{1} << 40}) {
    Rng rng(most);
    PlainMonitor run = prove_by_cycles(random_spin_grid(rng, 40, 10, most, 0), cycles_settings(1));
    EXPECT_LE(run.counts[Counter::nodes], 1) << most;
  }
}

TEST(Cycles, ProvesGridsWithFields) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    Rng rng(seed);
    const Network network = random_spin_grid(rng, 30, 9, 1'000'000, Cost{50'000} << seed);
    EXPECT_LE(prove_by_cycles(network, cycles_settings(1)).counts[Counter::nodes], 10) << seed;
  }
}

TEST(Cycles, RoofDualitySolvesAFerromagnet) {
  Rng rng(1);
  Network network{.sizes = std::vector<int>(200, 2)};
  for (int spin = 0; spin < 200; ++spin) {
    network.add({spin}, {{rng.below(4000), rng.below(4000)}});
    for (int other = std::max(spin - 6, 0); other < spin; ++other)
      couple_spins(network, other, spin, 200 + rng.below(200), true);
  }
  Effort effort;
  const cycles::Reduction reduction(SpinForm::of(network, kInfinite, effort).value(), effort);
  EXPECT_TRUE(reduction.parts().empty());
  EXPECT_EQ(reduction.constant(), 2 * optimum_by_elimination(network));
}

// On five spins that all want to differ, each edge is cut by 2/3, though a cut has 6 edges at most.
TEST(Cycles, PricesConvergeToTheValueOfTheRelaxation) {
  std::vector<SpinForm::Edge> edges;
  for (int a = 0; a < 5; ++a) {
    for (int b = 0; b < a; ++b) edges.push_back({b, a, -3'000'000});
  }
  const cycles::SpinGraph graph(5, 0, edges);
  cycles::Relaxation relaxation(graph);
  Effort effort;
  Rng rng(1);
  for (int round = 0; round < 50; ++round) {
    relaxation.ascend(graph, 16, effort);
    ASSERT_LE(relaxation.certify(graph, effort).bound(), -20'000'000);
    cycles::add_violated_cycles(graph, relaxation, 10'000, rng, effort);
  }
  EXPECT_EQ(relaxation.certify(graph, effort).bound(), -20'000'000);
}

TEST(Cycles, WildPricesGiveAValidBound) {
  const cycles::SpinGraph triangle(3, 0, {{0, 1, -4}, {1, 2, -4}, {0, 2, -4}});
  for (const double price : {-1.0, 1e-300, 5.0, 1e300, std::numeric_limits<double>::infinity(),
                             std::numeric_limits<double>::quiet_NaN()}) {
    cycles::Relaxation relaxation(triangle);
    relaxation.add(std::array{1, 3, 5}, price);
    Effort effort;
    const Cost bound = relaxation.certify(triangle, effort).bound();
    EXPECT_LE(bound, -8) << price;
    EXPECT_GE(bound, -12) << price;
  }
}

Network spins_that_all_differ(int spins) {
  Network network{.sizes = std::vector<int>(spins, 2)};
  for (int a = 0; a < spins; ++a) {
    for (int b = 0; b < a; ++b) couple_spins(network, a, b, 100 + (a * b) % 7, false);
  }
  return network;
}

TEST(Cycles, GoesDepthFirstInLittleMemoryAndSaysWhenItIsTooLittle) {
  const Network network = spins_that_all_differ(15);
  Settings settings = cycles_settings(1);
  settings.memory_bytes = 400'000;
  EXPECT_GT(prove_by_cycles(network, settings).counts[Counter::nodes], 100);
  settings.memory_bytes = 100'000;
  PlainMonitor monitor(network.top);
  EXPECT_THROW(cycles_search(network, settings, monitor), Error);
}

TEST(Cycles, OneThreadRepeatsExactly) {
  const Network network = spins_that_all_differ(12);
  const PlainMonitor first = prove_by_cycles(network, cycles_settings(1, 7));
  const PlainMonitor second = prove_by_cycles(network, cycles_settings(1, 7));
  EXPECT_EQ(first.counts, second.counts);
  EXPECT_EQ(first.best, second.best);
}

TEST(Cycles, SuitsSparseSpinsThatFitTheMemory) {
  const auto suits = [](const Network& network, std::size_t memory_bytes) {
    Settings settings;
    settings.memory_bytes = memory_bytes;
    Frontier frontier({{network.constant}}, memory_bytes);
    return suits_cycles({network, Ordering(), frontier}, settings);
  };
  Rng rng(1);
  Network grid = random_spin_grid(rng, 10, 10, 100, 100);
  EXPECT_TRUE(suits(grid, 1 << 30));
  EXPECT_FALSE(suits(grid, 1 << 20));
  EXPECT_FALSE(suits(spins_that_all_differ(60), 1 << 30));
  grid.sizes.push_back(3);
  EXPECT_TRUE(suits(grid, 1 << 30));
  grid.sizes.push_back(17);
  EXPECT_FALSE(suits(grid, 1 << 30));
}

}  // namespace
}  // namespace arbopt::testing
