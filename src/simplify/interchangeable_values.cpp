#include "simplify/interchangeable_values.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <optional>
#include <utility>

#include "network/incidence.hpp"
#include "simplify/dense.hpp"
#include "util/random.hpp"

namespace arbopt {
namespace {

/// The new place of each value, for the variables with that many values.
class Relabelling {
 public:
  /// Each of `cycle` takes the place of the next.
  Relabelling(int size, std::span<const int> cycle) : images_(size) {
    std::iota(images_.begin(), images_.end(), 0);
    for (std::size_t i = 0; i < cycle.size(); ++i)
      images_[cycle[i]] = cycle[(i + 1) % cycle.size()];
  }

  int image(int domain_size, int value) const {
    return domain_size == images_.size() ? images_[value] : value;
  }

 private:
  std::vector<int> images_;
};

/// Decides exactly whether a relabelling maps the network to itself.
class SymmetryCheck {
 public:
  SymmetryCheck(const Network& network, Effort& effort)
      : network_(network), effort_(effort), incidence_(network), tuple_(network.sizes.size()) {
    constexpr Work kPasses = 8;
    Work pass = 100'000;
    const CostTable* last = nullptr;
    for (const auto& [scope, table] : network.functions) {
      const bool is_new = std::exchange(last, table.get()) != table.get();
      const Work entry_work = table->is_sparse() ? kTupleWork * std::ssize(scope) : 2;
      pass += 8 * kTupleWork * std::ssize(scope) +
              (is_new ? entry_work * std::ssize(table->entries) : 0);
    }
    for (const NativeConstraint& constraint : network.constraints) {
      for (const auto& keys : constraint.keys) pass += kTupleWork * std::ssize(keys);
    }
    end_ = effort.spent() + kPasses * pass;
  }

  bool has_budget() const { return effort_.spent() < end_ && !effort_.stopped(); }

  /// Also false once the budget is spent.
  bool holds(const Relabelling& map) {
    const CostFunction* invariant = nullptr;
    for (const CostFunction& function : network_.functions) {
      effort_.spend(kTupleWork * function.arity());
      if (!has_budget()) return false;
      if (invariant != nullptr && is_same_kind(*invariant, function)) continue;
      if (turns_into(function, function, map)) {
        invariant = &function;
      } else if (count_images(function, map) != count_images(function, identity_)) {
        return false;
      }
    }
    return std::ranges::all_of(network_.constraints, [&](const NativeConstraint& constraint) {
      return has_budget() &&
             (keeps_differences(constraint, map) || turns_into(constraint, constraint, map) ||
              count_images(constraint, map) == count_images(constraint, identity_));
    });
  }

 private:
  static constexpr Work kTupleWork = 5;

  bool is_same_kind(const CostFunction& a, const CostFunction& b) const {
    const auto size_of = [&](int variable) { return network_.sizes[variable]; };
    return a.table == b.table && std::ranges::equal(a.scope, b.scope, {}, size_of, size_of);
  }

  bool turns_into(const CostFunction& from, const CostFunction& to, const Relabelling& map) {
    const CostTable& table = *from.table;
    effort_.spend(kTupleWork);
    if (table.otherwise != to.table->otherwise || from.arity() != to.arity() ||
        !std::ranges::is_permutation(from.scope, to.scope))
      return false;
    return table.is_sparse() ? maps_tuples(from, to, map) : maps_cells(from, to, map);
  }

  bool maps_tuples(const CostFunction& from, const CostFunction& to, const Relabelling& map) {
    const auto count_unusual = [](const CostTable& table) {
      return std::ssize(table.entries) - std::ranges::count(table.entries, table.otherwise);
    };
    if (count_unusual(*from.table) != count_unusual(*to.table)) return false;
    auto value = from.table->tuples.begin();
    return std::ranges::all_of(from.table->entries, [&](Cost entry) {
      for (const int variable : from.scope)
        tuple_[variable] = map.image(network_.sizes[variable], *value++);
      effort_.spend(kTupleWork * from.arity());
      return to.at(tuple_, network_.sizes) == entry;
    });
  }

  /// A cell's image lies at an offset for the first half of its scope, plus one for the second.
  bool maps_cells(const CostFunction& from, const CostFunction& to, const Relabelling& map) {
    for (std::vector<std::size_t>& offsets : offsets_) offsets.assign(1, 0);
    for (int place = 0; place < from.arity(); ++place) {
      const int size = network_.sizes[from.scope[place]];
      images_.resize(size);
      for (int value = 0; value < size; ++value) images_[value] = map.image(size, value);
      extend_offsets(offsets_[2 * place / from.arity()], 0, images_,
                     row_major_stride(from.scope[place], to.scope, network_.sizes));
    }
    effort_.spend(kTupleWork * (4 + std::ssize(offsets_[0]) + std::ssize(offsets_[1])));
    auto entry = from.table->entries.begin();
    for (const std::size_t first : offsets_[0]) {
      effort_.spend(std::ssize(offsets_[1]));
      for (const std::size_t second : offsets_[1]) {
        if (to.table->entries[first + second] != *entry++) return false;
      }
    }
    return true;
  }

  bool turns_into(const NativeConstraint& from, const NativeConstraint& to,
                  const Relabelling& map) {
    effort_.spend(kTupleWork);
    if (from.kind != to.kind || from.least != to.least || from.most != to.most ||
        from.scope != to.scope)
      return false;
    for (std::size_t place = 0; place < from.keys.size(); ++place) {
      const int size = static_cast<int>(from.keys[place].size());
      effort_.spend(size);
      for (int value = 0; value < size; ++value) {
        if (to.keys[place][map.image(size, value)] != from.keys[place][value]) return false;
      }
    }
    return true;
  }

  std::ptrdiff_t count_images(const CostFunction& function, const Relabelling& map) {
    const int rarest = std::ranges::min(
        function.scope, {}, [&](int variable) { return incidence_.of(variable).size(); });
    return std::ranges::count_if(incidence_.of(rarest), [&](int other) {
      return turns_into(function, network_.functions[other], map);
    });
  }

  std::ptrdiff_t count_images(const NativeConstraint& constraint, const Relabelling& map) {
    return std::ranges::count_if(network_.constraints, [&](const NativeConstraint& other) {
      return turns_into(constraint, other, map);
    });
  }

  /// For an all-different: whether the relabelling of values only renames its keys.
  bool keeps_differences(const NativeConstraint& constraint, const Relabelling& map) {
    if (constraint.kind != NativeConstraint::Kind::all_different) return false;
    // A function from a finite set onto itself is one to one.
    std::map<std::int64_t, std::int64_t> renamed;
    for (const auto& keys : constraint.keys) {
      const int size = static_cast<int>(keys.size());
      effort_.spend(kTupleWork * size);
      for (int value = 0; value < size; ++value) {
        const std::int64_t image = keys[map.image(size, value)];
        if ((keys[value] < 0) != (image < 0)) return false;
        if (image >= 0 && renamed.try_emplace(keys[value], image).first->second != image)
          return false;
      }
    }
    return true;
  }

  const Network& network_;
  Effort& effort_;
  const Incidence incidence_;
  const Relabelling identity_{0, {}};
  Work end_ = 0;
  Assignment tuple_;
  std::vector<int> images_;
  std::array<std::vector<std::size_t>, 2> offsets_;
};

/// By domain size: the variable that is in most functions and constraints.
std::map<int, int> busiest_by_size(const Network& network) {
  constexpr int kLargestDomain = 1024;
  std::vector<int> degrees(network.sizes.size());
  for (const CostFunction& function : network.functions) {
    for (const int variable : function.scope) ++degrees[variable];
  }
  for (const NativeConstraint& constraint : network.constraints) {
    for (const int variable : constraint.scope) ++degrees[variable];
  }
  std::map<int, int> busiest;
  for (int variable = 0; variable < network.variable_count(); ++variable) {
    const int size = network.sizes[variable];
    if (size < 2 || size > kLargestDomain || degrees[variable] == 0) continue;
    int& best = busiest.try_emplace(size, variable).first->second;
    if (degrees[variable] > degrees[best]) best = variable;
  }
  return busiest;
}

using Signatures = std::vector<std::uint64_t>;

void add_signatures(const CostFunction& function, int place, std::span<const int> sizes,
                    Signatures& signatures) {
  const CostTable& table = *function.table;
  const std::size_t stride = row_major_stride(function.scope[place], function.scope, sizes);
  for (std::size_t row = 0; row < table.entries.size(); ++row) {
    if (table.entries[row] == table.otherwise.value_or(0)) continue;
    const std::size_t value = table.is_sparse() ? table.tuples[row * function.scope.size() + place]
                                                : row / stride % signatures.size();
    signatures[value] += Rng(table.entries[row] + function.arity()).next();
  }
}

/// For the values of the busiest variable of each size. Interchangeable ones have the same.
std::vector<Signatures> signatures_of(const Network& network, Effort& effort) {
  std::vector<Signatures> signatures;
  std::vector<int> index_of(network.sizes.size(), -1);
  for (const auto& [size, variable] : busiest_by_size(network)) {
    index_of[variable] = static_cast<int>(signatures.size());
    signatures.emplace_back(size);
  }
  for (const CostFunction& function : network.functions) {
    for (int place = 0; place < function.arity(); ++place) {
      const int index = index_of[function.scope[place]];
      if (!effort.spend(index < 0 ? 4 : 4 * std::ssize(function.table->entries))) return {};
      if (index >= 0) add_signatures(function, place, network.sizes, signatures[index]);
    }
  }
  for (const NativeConstraint& constraint : network.constraints) {
    if (constraint.kind != NativeConstraint::Kind::linear) continue;
    for (std::size_t place = 0; place < constraint.scope.size(); ++place) {
      const int index = index_of[constraint.scope[place]];
      for (std::size_t value = 0; index >= 0 && value < signatures[index].size(); ++value)
        signatures[index][value] += Rng(constraint.keys[place][value]).next();
    }
  }
  return signatures;
}

/// One swap and one cycle through all the values generate every permutation of them.
void split_into_classes(std::vector<int> values, int size, SymmetryCheck& check,
                        std::vector<InterchangeableValues>& classes) {
  const auto can_swap = [&](int a, int b) { return check.holds({size, std::array{a, b}}); };
  while (values.size() > 1 && check.has_budget()) {
    if (can_swap(values[0], values[1]) && (values.size() == 2 || check.holds({size, values})))
      return classes.push_back({size, std::move(values)});
    std::vector<int> own = {values[0]};
    std::vector<int> others;
    for (const int value : std::span(values).subspan(1))
      (can_swap(values[0], value) ? own : others).push_back(value);
    if (own.size() > 1) classes.push_back({size, std::move(own)});
    values = std::move(others);
  }
}

}  // namespace

std::vector<InterchangeableValues> find_interchangeable_values(const Network& network,
                                                               Effort& effort) {
  std::vector<InterchangeableValues> classes;
  std::optional<SymmetryCheck> check;
  for (const Signatures& signatures : signatures_of(network, effort)) {
    const int size = static_cast<int>(signatures.size());
    std::map<std::uint64_t, std::vector<int>> alike;
    for (int value = 0; value < size; ++value) alike[signatures[value]].push_back(value);
    for (auto& [signature, values] : alike) {
      if (values.size() < 2) continue;
      if (!check) check.emplace(network, effort);
      split_into_classes(std::move(values), size, *check, classes);
    }
  }
  return classes;
}

}  // namespace arbopt
