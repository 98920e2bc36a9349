#include "counting/sparse_elimination.hpp"

#include <absl/container/flat_hash_map.h>
#include <absl/hash/hash.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "counting/limbs.hpp"

namespace arbopt {

/// A row for each tuple.
struct SparseElimination::Table {
  std::span<const int> scope;
  std::vector<Key> keys;
  std::vector<Cost> costs;
  std::vector<Limb> counts;  ///< empty if all are 1
  std::size_t limbs = 0;     ///< of each row
  std::size_t bits = 0;      ///< of the largest count

  /// With room to grow, and with an index.
  std::size_t bytes() const {
    return keys.size() * (60 + 2 * (sizeof(Key) + sizeof(Cost) + limbs * sizeof(Limb)));
  }
};

/// One step. Each stage extends a partial tuple by the rows of one table that agree with it.
class SparseElimination::Join {
 public:
  struct TooLarge {};

  Join(const SparseElimination& owner, std::span<const int> kept, std::size_t room, Work deadline,
       Effort& effort)
      : owner_(owner),
        network_(owner.counted_.network),
        limit_(owner.counted_.target() + 1),
        kept_(owner.mask_of(kept)),
        room_(room),
        deadline_(deadline),
        effort_(effort),
        result_{kept} {}

  bool has(int variable) const { return (bound_ & owner_.masks_[variable]) != 0; }

  void add_stage(Table table) {
    const Key own = owner_.mask_of(table.scope);
    Stage& stage = stages_.emplace_back(Stage{std::move(table), own & bound_});
    bound_ |= own;
    stage.bound = bound_;
    if (!stage.table.counts.empty()) counting_.push_back(stages_.size() - 1);
    if (stage.shared == 0) return;
    stage.next_rows.resize(stage.table.keys.size());
    for (std::size_t row = 0; row < stage.next_rows.size(); ++row) {
      spend(kHashWork);
      auto& first =
          stage.first_rows.try_emplace(stage.table.keys[row] & stage.shared, kNoRow).first->second;
      stage.next_rows[row] = std::exchange(first, row);
    }
  }

  /// After all stages. A function that is not paid here only forbids.
  void add_check(int function, bool is_paid) {
    const Key own = owner_.mask_of(owner_.schedule_.scopes[function]);
    const auto covers = [&](const Stage& stage) { return (own & ~stage.bound) == 0; };
    std::ranges::find_if(stages_, covers)
        ->checks.push_back({&network_.functions[function], is_paid});
  }

  /// `values` is that of the eliminated variable; `assignment` is scratch space.
  Table run(int values, Assignment& assignment) && {
    assignment_ = assignment;
    std::size_t bits = std::bit_width(static_cast<unsigned>(values));
    for (const Stage& stage : stages_) bits += stage.table.bits;
    result_.limbs = limbs_for(bits);
    extend(0, 0, 0);
    result_.bits = widest_bits(result_.counts, result_.limbs);
    return std::move(result_);
  }

 private:
  using Row = std::size_t;
  static constexpr Row kNoRow = SIZE_MAX;
  static constexpr Work kHashWork = 50;

  struct KeyHash {
    std::size_t operator()(Key key) const {
      return absl::HashOf(static_cast<Limb>(key), static_cast<Limb>(key >> kLimbBits));
    }
  };
  using RowIndex = absl::flat_hash_map<Key, Row, KeyHash>;

  struct Check {
    const CostFunction* function;
    bool is_paid;
  };
  struct Stage {
    Table table;
    Key shared = 0;       ///< the fields that earlier stages have filled too
    Key bound = 0;        ///< all that are filled after this one
    RowIndex first_rows;  ///< by the shared fields
    std::vector<Row> next_rows;
    std::vector<Check> checks;
    Row row = 0;  ///< the current one
  };

  void spend(Work work) {
    effort_.spend_or_throw(work);
    if (effort_.spent() > deadline_) throw TooLarge();
  }

  void extend(std::size_t depth, Key key, Cost cost) {
    if (depth == stages_.size()) return add_tuple(key & kept_, cost);
    Stage& stage = stages_[depth];
    const auto take = [&](Row row) {
      spend(5 + 10 * std::ssize(stage.checks));
      stage.row = row;
      const Key longer = key | stage.table.keys[row];
      const Cost total = checked_cost(stage, longer, cost + stage.table.costs[row]);
      if (total < limit_) extend(depth + 1, longer, total);
    };
    if (stage.shared == 0) {
      for (Row row = 0; row < stage.table.keys.size(); ++row) take(row);
      return;
    }
    spend(kHashWork);
    const auto first = stage.first_rows.find(key & stage.shared);
    if (first == stage.first_rows.end()) return;
    for (Row row = first->second; row != kNoRow; row = stage.next_rows[row]) take(row);
  }

  Cost checked_cost(const Stage& stage, Key key, Cost cost) {
    for (const auto& [function, is_paid] : stage.checks) {
      if (cost >= limit_) break;
      for (const int variable : function->scope) {
        const int number = owner_.tree_.number[variable];
        assignment_[variable] =
            static_cast<int>((key & owner_.masks_[number]) >> owner_.shifts_[number]);
      }
      const Cost entry = function->at(assignment_, network_.sizes);
      if (is_paid || cost + entry >= limit_) cost += entry;
    }
    return cost;
  }

  void add_tuple(Key key, Cost cost) {
    const auto [entry, is_new] = rows_.try_emplace(key, result_.keys.size());
    const std::size_t limbs = result_.limbs;
    if (is_new) {
      result_.keys.push_back(key);
      result_.costs.push_back(cost);
      result_.counts.resize(result_.counts.size() + limbs);
      if (result_.bytes() > room_) throw TooLarge();
    }
    const std::span<Limb> sum(&result_.counts[entry->second * limbs], limbs);
    Cost& least = result_.costs[entry->second];
    if (cost > least) return spend(kHashWork);
    if (cost < std::exchange(least, cost)) std::ranges::fill(sum, 0);
    const Work work = adder_.add(sum, counting_.size(), [&](std::size_t i) {
      const Stage& stage = stages_[counting_[i]];
      return std::span(stage.table.counts)
          .subspan(stage.row * stage.table.limbs, stage.table.limbs);
    });
    spend(kHashWork + work + std::ssize(sum));
  }

  const SparseElimination& owner_;
  const Network& network_;
  const Cost limit_;
  const Key kept_;
  const std::size_t room_;
  const Work deadline_;
  Effort& effort_;
  std::vector<Stage> stages_;
  std::vector<std::size_t> counting_;  ///< the stages whose tables have counts
  Key bound_ = 0;
  std::span<int> assignment_;
  Table result_;
  RowIndex rows_;
  ProductAdder adder_;
};

SparseElimination::SparseElimination(const CountedNetwork& counted, std::span<const int> order,
                                     Effort& effort)
    : counted_(counted),
      tree_(hypergraph_of(counted.network), order),
      steps_(order.size(), -1),
      shifts_(order.size()),
      masks_(order.size()) {
  if (std::ranges::max(tree_.context_bits) > 8 * sizeof(Key)) return;
  schedule_ = schedule_buckets(tree_.shape.scopes, tree_.shape.sizes, {}, effort);
  if (effort.stopped()) throw Stopped();
  may_fit_ = place_fields();
}

/// From the root down, each variable takes the first bits that its bucket leaves free.
bool SparseElimination::place_fields() {
  constexpr std::size_t kMostInputs = 2000;  // a join recurses once for each
  for (int step = schedule_.step_count() - 1; step >= 0; --step) {
    if (schedule_.inputs[step].size() > kMostInputs) return false;
    const int variable = schedule_.eliminated[step][0];
    steps_[variable] = step;
    const Key taken = mask_of(schedule_.scopes[schedule_.message_of(step)]);
    const int width = std::bit_width(static_cast<unsigned>(tree_.shape.sizes[variable] - 1));
    Key& mask = masks_[variable];
    for (mask = (Key{1} << width) - 1; (mask & taken) != 0; mask <<= 1) {
      if (++shifts_[variable] + width > 8 * sizeof(Key)) return false;
    }
  }
  return true;
}

SparseElimination::Key SparseElimination::mask_of(std::span<const int> variables) const {
  Key mask = 0;
  for (const int variable : variables) mask |= masks_[variable];
  return mask;
}

/// The functions of later buckets that lie within the step's message.
std::vector<int> SparseElimination::filters_of(int step) const {
  const std::span<const int> kept = schedule_.scopes[schedule_.message_of(step)];
  std::vector<int> filters;
  for (const int variable : kept) {
    for (const int table : schedule_.inputs[steps_[variable]]) {
      if (table < schedule_.function_count() &&
          std::ranges::includes(kept, schedule_.scopes[table]))
        filters.push_back(table);
    }
  }
  return filters;
}

double SparseElimination::expected_tuples(Effort& effort) const {
  const std::span<const int> sizes = tree_.shape.sizes;
  const auto cells_of = [&](int table) {
    double cells = 1;
    for (const int variable : schedule_.scopes[table]) cells *= sizes[variable];
    return cells;
  };
  std::vector<double> shares;  // by table: of its tuples that are allowed, filters aside
  for (const auto& [scope, table] : counted_.network.functions) {
    effort.spend_or_throw(20 + std::ssize(table->entries));
    const auto is_allowed = [&](Cost entry) { return entry <= counted_.target(); };
    const double cells = cells_of(static_cast<int>(shares.size()));
    auto allowed = static_cast<double>(std::ranges::count_if(table->entries, is_allowed));
    if (table->otherwise && is_allowed(*table->otherwise))
      allowed += cells - static_cast<double>(table->entries.size());
    shares.push_back(allowed / cells);
  }
  double total = 0;
  for (int step = 0; step < schedule_.step_count(); ++step) {
    effort.spend_or_throw(2000);
    double extensions = sizes[schedule_.eliminated[step][0]];  // of each tuple of the message
    for (const int input : schedule_.inputs[step]) extensions *= shares[input];
    shares.push_back(std::min(extensions, 1.0));
    double tuples = cells_of(schedule_.message_of(step)) * extensions;
    for (const int function : filters_of(step)) tuples *= shares[function];
    total += tuples;
  }
  return total;
}

/// Nothing unless the function lists all the tuples that it allows.
std::optional<SparseElimination::Table> SparseElimination::table_of(int function) const {
  const auto& [scope, source] = counted_.network.functions[function];
  if (source->otherwise.value_or(0) <= counted_.target()) return {};
  Table table{.scope = schedule_.scopes[function], .costs = source->entries};
  for (auto value = source->tuples.begin(); value != source->tuples.end();) {
    Key& key = table.keys.emplace_back();
    for (const int variable : scope) key |= Key(*value++) << shifts_[tree_.number[variable]];
  }
  return table;
}

SparseElimination::Table SparseElimination::table_of_values(std::span<const int> variable,
                                                            bool is_weighted) const {
  Table table{.scope = variable, .limbs = 1};
  for (int value = 0; value < tree_.shape.sizes[variable[0]]; ++value) {
    table.keys.push_back(Key(value) << shifts_[variable[0]]);
    if (is_weighted) table.counts.push_back(counted_.weight(tree_.original[variable[0]], value));
  }
  table.costs.resize(table.keys.size());
  table.bits = widest_bits(table.counts, 1);
  return table;
}

std::optional<Natural> SparseElimination::run(Work budget, std::size_t room, SumMonitor& monitor) {
  Effort effort(monitor);
  const int functions = schedule_.function_count();
  std::vector<Table> messages(schedule_.step_count());
  std::size_t held = 0;
  Assignment scratch(steps_.size());

  const auto take_step = [&](int step) {
    const std::span<const int> kept = schedule_.scopes[schedule_.message_of(step)];
    const std::span<const int> eliminated = schedule_.eliminated[step];
    Join join(*this, kept, room - std::min(room, held), budget, effort);
    std::vector<Table> tables;
    std::vector<int> unlisted;
    std::vector<int> filters = filters_of(step);
    for (const int input : schedule_.inputs[step]) {
      effort.spend_or_throw(1000);
      if (input >= functions) {
        const Table& message = tables.emplace_back(std::move(messages[input - functions]));
        held -= message.bytes();
        std::erase_if(filters, [&](int filter) {  // which its own step has applied
          return std::ranges::includes(message.scope, schedule_.scopes[filter]);
        });
      } else if (std::optional<Table> table = table_of(input)) {
        tables.push_back(std::move(*table));
      } else {
        unlisted.push_back(input);
      }
    }
    // The longest table is the only one that needs no index.
    std::ranges::stable_sort(tables, std::greater(),
                             [](const Table& one) { return one.keys.size(); });
    for (Table& table : tables) join.add_stage(std::move(table));
    const bool is_weighted = counted_.representatives[tree_.original[eliminated[0]]].others > 0;
    if (is_weighted || !join.has(eliminated[0]))
      join.add_stage(table_of_values(eliminated, is_weighted));
    for (const int& variable : kept) {
      if (!join.has(variable)) join.add_stage(table_of_values({&variable, 1}, false));
    }
    for (const int function : unlisted) join.add_check(function, true);
    for (const int function : filters) join.add_check(function, false);
    return std::move(join).run(tree_.shape.sizes[eliminated[0]], scratch);
  };

  std::vector<Natural> factors;  // one for each component
  Cost total = 0;
  try {
    for (int step = 0; step < schedule_.step_count(); ++step) {
      const Table& message = messages[step] = take_step(step);
      held += message.bytes();
      monitor.count(Counter::tuples, message.keys.size());
      if (message.keys.empty()) return 0;
      if (!message.scope.empty()) continue;
      factors.push_back(natural_from(message.counts.data(), message.limbs));
      total = saturating_add(total, message.costs[0]);
    }
  } catch (const Join::TooLarge&) {
    may_fit_ = effort.spent() > budget;
    return {};
  }
  for (int variable = 0; variable < steps_.size(); ++variable) {
    if (steps_[variable] < 0) factors.emplace_back(counted_.weight(tree_.original[variable]));
  }
  return total == counted_.target() ? product_of(factors, effort) : 0;
}

}  // namespace arbopt
