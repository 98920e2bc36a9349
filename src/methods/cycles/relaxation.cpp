#include "methods/cycles/relaxation.hpp"

#include <bit>
#include <cmath>
#include <cstdlib>
#include <numeric>
#include <utility>

#include "util/assertion.hpp"
#include "util/random.hpp"

namespace arbopt::cycles {
namespace {

constexpr double kFirstUnit = 0.2;  // of a typical weight
constexpr double kLeastUnit = 0.01;
constexpr double kMostUnit = SpinForm::kMostWeight;
constexpr double kOvershoot = 1.1;  // of a step; at 1.7 the prices swing
constexpr int kPatience = 5;        // rounds that a cycle stays without a price

/// What makes a cycle's inequality valid. Contraction can leave several cycles in one.
bool is_odd_and_closed(std::span<const Literal> cycle, const SpinGraph& graph) {
  int parity = 0;
  std::vector<int> ends;
  for (const Literal literal : cycle) {
    parity ^= sign_of(literal);
    ends.push_back(graph.edges()[index_of(literal)].first);
    ends.push_back(graph.edges()[index_of(literal)].second);
  }
  std::ranges::sort(ends);
  for (std::size_t end = 0; end < ends.size(); end += 2) {
    if (ends[end] != ends[end + 1]) return false;
  }
  return parity == 1;
}

/// False if the cycle holds whatever the values are. An edge that occurs twice cancels out.
bool map_cycle(std::span<const Literal> cycle, const Contraction& contraction,
               std::vector<Literal>& image) {
  image.clear();
  for (const Literal literal : cycle) {
    const Literal mapped = contraction.edge_images[index_of(literal)] ^ sign_of(literal);
    if (mapped == Contraction::kOne) return false;
    if (mapped != Contraction::kZero) image.push_back(mapped);
  }
  std::ranges::sort(image);
  std::size_t kept = 0;
  for (const Literal literal : image) {
    if (kept == 0 || index_of(image[kept - 1]) != index_of(literal)) {
      image[kept++] = literal;
    } else if (image[--kept] != literal) {
      return false;
    }
  }
  image.resize(kept);
  return true;
}

// Written so that they compile without branches.
double at_least(double value, double least) { return value > least ? value : least; }
double at_most(double value, double most) { return value < most ? value : most; }
double positive_part(double value) { return 0.5 * (value + std::abs(value)); }

}  // namespace

Relaxation::Relaxation(const SpinGraph& graph) : unit_(kFirstUnit * graph.typical_weight()) {
  for (const auto& edge : graph.edges()) centre_.push_back(edge.weight < 0 ? 1 : 0);
}

Relaxation::Relaxation(const Relaxation& before, const Contraction& contraction)
    : unit_(before.unit_), centre_(contraction.graph.edge_count()) {
  std::vector<int> merged(centre_.size());
  for (int edge = 0; edge < std::ssize(before.centre_); ++edge) {
    const Literal image = contraction.edge_images[edge];
    if (image < 0) continue;
    const double value = sign_of(image) == 0 ? before.value(edge) : 1 - before.value(edge);
    double& mean = centre_[index_of(image)];
    mean += (value - mean) / ++merged[index_of(image)];
  }
  cycles_.reserve(before.cycles_.size());
  literals_.reserve(before.literals_.size());
  std::vector<Literal> image;
  for (const Cycle& cycle : before.cycles_) {
    if (!map_cycle(before.literals_of(cycle), contraction, image)) continue;
    add(image, cycle.price);
    cycles_.back().idle_rounds = cycle.idle_rounds;
  }
}

void Relaxation::add(std::span<const Literal> cycle, double price) {
  std::uint32_t hash = 0;
  for (const Literal literal : cycle) hash += static_cast<std::uint32_t>(Rng(literal).next());
  cycles_.push_back(
      {static_cast<int>(literals_.size()), static_cast<int>(cycle.size()), price, hash, 0});
  literals_.insert(literals_.end(), cycle.begin(), cycle.end());
}

void Relaxation::ascend(const SpinGraph& graph, int sweeps, Effort& effort) {
  effort.spend_or_throw(30 * std::ssize(cycles_) + 3 * std::ssize(literals_));
  tidy_cycles();
  compute_leanings(graph);
  const std::vector<double> old_centre = centre_;
  std::vector<double> old_prices;
  old_prices.reserve(cycles_.size());
  for (const Cycle& cycle : cycles_) old_prices.push_back(cycle.price);
  for (int done = 0; done < sweeps; ++done) {
    sweep(effort);
    effort.spend_or_throw(graph.edge_count());
    move_centre();
  }
  for (Cycle& cycle : cycles_) cycle.idle_rounds = cycle.price > 0 ? 0 : cycle.idle_rounds + 1;
  balance(old_centre, old_prices);
}

// A unit that is too large lets the centre creep, and one that is too small the prices. So it is
// steered to where both move about as far (after PDLP's primal weight; Applegate and others, 2021).
void Relaxation::balance(std::span<const double> old_centre, std::span<const double> old_prices) {
  double centre_move = 0;
  for (std::size_t edge = 0; edge < centre_.size(); ++edge)
    centre_move += std::pow(centre_[edge] - old_centre[edge], 2);
  double price_move = 0;
  for (std::size_t cycle = 0; cycle < cycles_.size(); ++cycle)
    price_move += std::pow(cycles_[cycle].price - old_prices[cycle], 2);
  if (cycles_.empty() || centre_move + price_move == 0) return;
  constexpr double kBalanced = 2;  // prices that merely swing reach about 1
  constexpr double kMostChange = 4;
  const double ratio = std::sqrt(price_move / (centre_move + 1e-300));
  const double factor = std::clamp(std::sqrt(ratio / kBalanced), 1 / kMostChange, kMostChange);
  const double unit = std::clamp(unit_ * factor, kLeastUnit, kMostUnit);
  for (Cycle& cycle : cycles_) cycle.price *= unit_ / unit;
  unit_ = unit;
}

// Merges equal cycles, and sorts by size so that the loops of a sweep are predicted. A clash of
// hashes loses a cycle, which is harmless.
void Relaxation::tidy_cycles() {
  constexpr int kLong = 64;
  std::vector<Cycle*> slots(std::bit_ceil(2 * cycles_.size() + 1));
  std::vector<int> starts(kLong + 2);
  for (Cycle& cycle : cycles_) {
    if (cycle.idle_rounds >= kPatience) continue;
    std::size_t slot = cycle.hash & (slots.size() - 1);
    while (slots[slot] != nullptr && slots[slot]->hash != cycle.hash)
      slot = (slot + 1) & (slots.size() - 1);
    if (slots[slot] == nullptr) {
      slots[slot] = &cycle;
      ++starts[std::min(cycle.size, kLong) + 1];
    } else {
      slots[slot]->price += cycle.price;
      cycle.idle_rounds = kPatience;
    }
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Cycle> kept(starts.back());
  std::size_t literal_count = 0;
  for (const Cycle& cycle : cycles_) {
    if (cycle.idle_rounds >= kPatience) continue;
    kept[starts[std::min(cycle.size, kLong)]++] = cycle;
    literal_count += cycle.size;
  }
  std::vector<Literal> literals(literal_count);
  int first = 0;
  for (Cycle& cycle : kept) {
    std::ranges::copy(literals_of(cycle), literals.begin() + first);
    cycle.first = std::exchange(first, first + cycle.size);
  }
  cycles_ = std::move(kept);
  literals_ = std::move(literals);
}

void Relaxation::compute_leanings(const SpinGraph& graph) {
  leanings_.assign(2 * centre_.size(), 0);
  for (const Cycle& cycle : cycles_) {
    for (const Literal literal : literals_of(cycle)) leanings_[literal] += cycle.price;
  }
  for (int edge = 0; edge < graph.edge_count(); ++edge) {
    double& plain = leanings_[literal_of(edge, 0)];
    double& negated = leanings_[literal_of(edge, 1)];
    plain += centre_[edge] - negated - static_cast<double>(graph.weight(edge)) / unit_;
    negated = 1 - plain;
  }
}

// A rise in a cycle's price raises the leaning of each of its literals by as much. Only those that
// are or become positive add to its sum, so the step is the shortfall divided by their number.
template <std::size_t kSize>
Work Relaxation::adjust_price(Cycle& cycle) {
  const std::span<const Literal, kSize> literals(literals_.data() + cycle.first, cycle.size);
  double* const leanings = leanings_.data();
  double shortfall = 1;
#pragma GCC unroll 4
  for (const Literal literal : literals) shortfall -= positive_part(leanings[literal]);
  if (at_least(shortfall, -cycle.price) == 0) return 2 + cycle.size;
  const double threshold = -positive_part(shortfall);
  int moving = 0;
#pragma GCC unroll 4
  for (const Literal literal : literals) moving += leanings[literal] > threshold ? 1 : 0;
  const double rise = at_least(kOvershoot * shortfall / std::max(moving, 1), -cycle.price);
  cycle.price += rise;
#pragma GCC unroll 4
  for (const Literal literal : literals) {
    leanings[literal] += rise;
    leanings[literal ^ 1] -= rise;
  }
  return 8 + 3 * cycle.size;
}

void Relaxation::sweep(Effort& effort) {
  constexpr std::size_t kBatch = 1024;
  for (std::size_t first = 0; first < cycles_.size(); first += kBatch) {
    Work work = 0;
    for (Cycle& cycle :
         std::span(cycles_).subspan(first, std::min(kBatch, cycles_.size() - first))) {
      work += cycle.size == 3   ? adjust_price<3>(cycle)
              : cycle.size == 4 ? adjust_price<4>(cycle)
                                : adjust_price<std::dynamic_extent>(cycle);
    }
    effort.spend_or_throw(work);
  }
}

void Relaxation::move_centre() {
  for (std::size_t edge = 0; edge < centre_.size(); ++edge) {
    const double value = at_most(positive_part(leanings_[2 * edge]), 1);
    const double leaning = leanings_[2 * edge] + (value - centre_[edge]);
    centre_[edge] = value;
    leanings_[2 * edge] = leaning;
    leanings_[2 * edge + 1] = 1 - leaning;
  }
}

// Adds price * (1 - sum of literals), which no cut makes positive, to the cost for each cycle, and
// gives each edge its cheaper value. Scaled weights and prices fit 62 bits, so no sum overflows.
Certificate Relaxation::certify(const SpinGraph& graph, Effort& effort) const {
  using Wide = Certificate::Wide;
  effort.spend_or_throw(2 * std::ssize(literals_) + Work{6} * graph.edge_count());
  std::uint64_t magnitude = 1;
  for (const auto& edge : graph.edges()) magnitude += std::abs(edge.weight);
  const int shift = 62 - static_cast<int>(std::bit_width(magnitude));
  ARBOPT_ASSERT(shift >= 0);
  Certificate proof{.shift = shift, .total = Wide{graph.constant()} << shift};
  proof.reduced_costs.reserve(graph.edge_count());
  for (const auto& edge : graph.edges()) proof.reduced_costs.push_back(edge.weight << shift);

  const double scale = std::ldexp(unit_, shift);
  for (const Cycle& cycle : cycles_) {
    ARBOPT_ASSERT(is_odd_and_closed(literals_of(cycle), graph));
    if (!(cycle.price > 0)) continue;
    const auto price = static_cast<std::int64_t>(at_most(cycle.price * scale, 0x1p62));
    int negated = 0;
    for (const Literal literal : literals_of(cycle)) {
      proof.reduced_costs[index_of(literal)] += (2 * sign_of(literal) - 1) * price;
      negated += sign_of(literal);
    }
    proof.total += Wide{price} * (1 - negated);
  }
  for (const Wide cost : proof.reduced_costs) proof.total += std::min<Wide>(cost, 0);
  // Wild prices must not take the bound out of the range of costs.
  if (proof.total < Wide{graph.trivial_bound()} << shift)
    return {.total = graph.trivial_bound(), .reduced_costs = std::vector<Wide>(centre_.size())};
  return proof;
}

std::vector<double> Relaxation::spin_loads(const SpinGraph& graph) const {
  std::vector<double> loads(graph.spin_count());
  for (const Cycle& cycle : cycles_) {
    for (const Literal literal : literals_of(cycle)) {
      loads[graph.edges()[index_of(literal)].first] += cycle.price / 2;
      loads[graph.edges()[index_of(literal)].second] += cycle.price / 2;
    }
  }
  return loads;
}

std::size_t Relaxation::bytes() const {
  return cycles_.capacity() * sizeof(Cycle) + literals_.capacity() * sizeof(Literal) +
         3 * centre_.size() * sizeof(double);
}

}  // namespace arbopt::cycles
