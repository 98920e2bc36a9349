#include "counting/count_table.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <vector>

#include "counting/limbs.hpp"
#include "eliminate/table.hpp"

namespace arbopt {
namespace {

/// The result is made in blocks of about this many cells, which stay in the first-level cache.
constexpr std::size_t kCountBlockCells = 512;
/// Smaller steps are over before a helper has woken up.
constexpr std::size_t kSharedCountCells = 1 << 16;

/// The low limbs of a count, in registers.
template <std::size_t kLimbs>
struct ShortCount {
  std::array<Limb, kLimbs> limbs{};

  ShortCount(const Limb* source, std::size_t size) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kLimbs; ++i) limbs[i] = i == 0 || i < size ? source[i] : 0;
  }

  /// Adds factor * 2^(64 shift) times this.
  void add_to(Limb* sum, Limb factor, std::size_t shift) const {
    DoubleLimb carry = 0;
#pragma GCC unroll 4
    for (std::size_t i = shift; i < kLimbs; ++i) {
      carry += DoubleLimb{limbs[i - shift]} * factor + sum[i];
      sum[i] = static_cast<Limb>(carry);
      carry >>= kLimbBits;
    }
  }

  void multiply(const Limb* factor, std::size_t size) {
    std::array<Limb, kLimbs> product{};
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kLimbs; ++i) {
      if (i == 0 || i < size) add_to(product.data(), factor[i], i);
    }
    limbs = product;
  }
};

/// Fills blocks of the result. A block has all tuples of the first few kept variables.
class BlockFiller {
 public:
  BlockFiller(const CountStep& step, std::span<const int> sizes, CountTable& result)
      : step_(step), values_(sizes[step.variable]), result_(result) {
    std::size_t inner = 0;
    while (inner < step.kept.size() &&
           (inner == 0 || cells_ * sizes[step.kept[inner]] <= kCountBlockCells)) {
      cells_ *= sizes[step.kept[inner++]];
    }
    blocks_.reset(static_cast<int>(step.inputs.size()));
    for (const int variable : step.kept.subspan(inner)) {
      blocks_.add_axis(sizes[variable],
                       [&](int t) { return stride_of(variable, step.inputs[t].scope, sizes); });
    }
    inputs_.resize(step.inputs.size());
    for (std::size_t t = 0; t < inputs_.size(); ++t) {
      Input& input = inputs_[t];
      input.table = &step.inputs[t];
      input.stride = stride_of(step.variable, input.table->scope, sizes);
      list_parts(step.kept.first(inner), input.table->scope, sizes, input.offsets);
    }
    value_work_ = 30 + static_cast<Work>(static_cast<double>(cells_) *
                                         count_step_work(static_cast<double>(inputs_.size()),
                                                         static_cast<double>(result.limbs)));
  }

  /// Takes the next value of the eliminated variable in this filler's block, or in the next block
  /// that no filler has had. Returns the work done, or 0 if there is no such block.
  Work advance(std::atomic<std::size_t>& next_block) {
    if (value_ == 0 && !begin_block(next_block++)) return 0;
    extra_work_ = 0;
    if (add_up_costs()) add_counts();
    if (++value_ == values_) end_block();
    return value_work_ + extra_work_;
  }

  /// Of the largest count that it has written.
  std::size_t bits() const { return bits_; }

 private:
  struct Input {
    const CountTable* table = nullptr;
    std::size_t stride = 0;            ///< of the eliminated variable
    std::vector<std::size_t> offsets;  ///< by cell of a block
    std::size_t start = 0;             ///< for the current block and value
  };
  /// An input that has counts, at the current block and value.
  struct Counts {
    const Limb* first;
    const std::size_t* offsets;
    std::size_t limbs;

    const Limb* at(std::size_t cell) const { return first + offsets[cell] * limbs; }
  };

  bool begin_block(std::size_t block) {
    if (block >= blocks_.count()) return false;
    blocks_.seek(block);
    counts_ = &result_.counts[block * cells_ * result_.limbs];
    if (result_.costs != nullptr) {
      least_ = &result_.costs[block * cells_];
      std::fill_n(least_, cells_, step_.limit);
    }
    return true;
  }

  void end_block() {
    value_ = 0;
    bits_ = std::max(bits_, widest_bits({counts_, cells_ * result_.limbs}, result_.limbs));
  }

  /// False if the value is forbidden throughout the block.
  bool add_up_costs() {
    const Cost limit = step_.limit;
    Cost common = 0;
    for (int t = 0; t < inputs_.size(); ++t) {
      Input& input = inputs_[t];
      input.start = blocks_.offset(t) + value_ * input.stride;
      if (input.table->costs != nullptr && input.offsets.back() == 0)
        common = std::min(limit, common + input.table->costs[input.start]);
    }
    if (common == limit) return false;
    totals_.assign(cells_, common);
    for (const Input& input : inputs_) {
      if (input.table->costs == nullptr || input.offsets.back() == 0) continue;
      const Cost* costs = &input.table->costs[input.start];
      for (const std::size_t* offset = input.offsets.data(); Cost & total : totals_)
        total = std::min(limit, total + costs[*offset++]);
    }
    return true;
  }

  void add_counts() {
    counting_.clear();
    for (const auto& [table, stride, offsets, start] : inputs_) {
      if (table->counts == nullptr) continue;
      counting_.push_back({table->counts + start * table->limbs, offsets.data(), table->limbs});
    }
    if (counting_.empty() || result_.limbs > 4) return add_long_counts();
    if (result_.limbs <= 2)
      return result_.limbs == 1 ? add_short_counts<1>() : add_short_counts<2>();
    return result_.limbs == 3 ? add_short_counts<3>() : add_short_counts<4>();
  }

  /// Calls `add` with each cell of the block where the value is among the cheapest so far.
  template <class Add>
  void for_each_cheapest(std::size_t limbs, Add add) {
    const Cost limit = step_.limit;
    Cost* const least = least_;
    Limb* sum = counts_;
    const std::span<const Cost> totals = totals_;
    for (std::size_t cell = 0; cell < totals.size(); ++cell, sum += limbs) {
      const Cost total = totals[cell];
      if (total == limit) continue;
      if (least != nullptr) {
        if (total > least[cell]) continue;
        if (total < std::exchange(least[cell], total)) std::fill_n(sum, limbs, 0);
      }
      add(cell, sum);
    }
  }

  template <std::size_t kLimbs>
  void add_short_counts() {
    const Counts first = counting_[0];
    const std::span<const Counts> others = std::span(counting_).subspan(1);
    for_each_cheapest(kLimbs, [=](std::size_t cell, Limb* sum) {
      ShortCount<kLimbs> product(first.at(cell), first.limbs);
      for (const Counts& other : others) product.multiply(other.at(cell), other.limbs);
      product.add_to(sum, 1, 0);
    });
  }

  void add_long_counts() {
    for_each_cheapest(result_.limbs, [&](std::size_t cell, Limb* sum) {
      extra_work_ += adder_.add({sum, result_.limbs}, counting_.size(), [&](std::size_t i) {
        return std::span(counting_[i].at(cell), counting_[i].limbs);
      });
    });
  }

  const CountStep& step_;
  const int values_;
  CountTable& result_;
  std::size_t cells_ = 1;  ///< of a block
  Odometer blocks_;
  std::vector<Input> inputs_;
  Work value_work_ = 0;
  Work extra_work_ = 0;

  int value_ = 0;
  Limb* counts_ = nullptr;  ///< these two are the block's part of the result
  Cost* least_ = nullptr;
  std::vector<Cost> totals_;
  std::vector<Counts> counting_;
  ProductAdder adder_;
  std::size_t bits_ = 0;
};

}  // namespace

CountTable sum_out(const CountStep& step, std::span<const int> sizes, Crew& crew, Effort& effort) {
  std::size_t bits = std::bit_width(static_cast<unsigned>(sizes[step.variable]));
  for (const CountTable& input : step.inputs) bits += input.bits;
  const std::size_t cells = cell_count(step.kept, sizes);
  CountTable result{.scope = step.kept, .limbs = limbs_for(bits)};
  result.allocate(cells, step.limit > 1);

  const int tasks = cells < kSharedCountCells ? 1 : crew.size();
  std::vector<BlockFiller> fillers;
  fillers.reserve(tasks);
  for (int task = 0; task < tasks; ++task) fillers.emplace_back(step, sizes, result);
  std::atomic<std::size_t> next_block = 0;
  effort.spend_or_throw(500);
  if (tasks == 1) {
    while (const Work work = fillers[0].advance(next_block)) effort.spend_or_throw(work);
  } else {
    const auto advance = [&](int task) {
      constexpr Work kStepWork = 100'000;
      Work done = 0;
      for (Work work = 1; work > 0 && done < kStepWork; done += work)
        work = fillers[task].advance(next_block);
      return done;
    };
    crew.share(tasks, advance, effort);
    if (effort.stopped()) throw Stopped();
  }
  for (const BlockFiller& filler : fillers) result.bits = std::max(result.bits, filler.bits());
  return result;
}

}  // namespace arbopt
