// The part of encoding that all valuations share: domains, observations, constants, and scopes
// that repeat a variable.
#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "arbopt/model.hpp"
#include "model/encoding_options.hpp"
#include "model/footprint.hpp"
#include "model/pacer.hpp"

namespace arbopt {

/// The same tuples, with `convert` applied to each entry.
template <class Value, class Entry, class Convert>
std::shared_ptr<const BasicTable<Value>> converted(const BasicTable<Entry>& table,
                                                   Convert convert) {
  auto result = std::make_shared<BasicTable<Value>>();
  result->tuples = table.tuples;
  result->entries.resize(table.entries.size());
  std::ranges::transform(table.entries, result->entries.begin(), convert);
  if (table.otherwise) result->otherwise = convert(*table.otherwise);
  return result;
}

template <class Algebra>
class NetworkBuilder {
 public:
  using Value = typename Algebra::Value;
  using Table = BasicTable<Value>;

  NetworkBuilder(const Model& model, std::span<const Observation> observations,
                 const EncodingOptions& limits)
      : room_(limits.memory_bytes), pacer_([&limits] { limits.check_stop(); }) {
    for (const Variable& variable : model.variables()) network_.sizes.push_back(variable.size);
    first_position_.assign(network_.sizes.size(), -1);
    network_.functions.reserve(model.functions().size() + observations.size());
    for (const auto& [variable, value] : observations) {
      network_.add({variable}, {{Algebra::zero()}, {value}, Algebra::infinite()});
    }
  }

  std::span<const int> sizes() const { return network_.sizes; }

  /// Throws EncodingStopped or NetworkTooLarge. `is_new` if the table was made for this function.
  void add(const std::vector<int>& scope, std::shared_ptr<const Table> table, bool is_new) {
    bytes_ += sizeof(BasicCostFunction<Value>) + heap_bytes(scope) +
              (is_new ? table_footprint(*table) : 0);
    if (bytes_ > room_) throw NetworkTooLarge();
    pacer_.advance(50 + table->entries.size());
    BasicCostFunction<Value> function{scope, std::move(table)};
    if (scope.empty()) {
      network_.constant = Algebra::combine(network_.constant, function.at({}, {}));
      return;
    }
    int distinct = 0;
    for (int i = 0; i < scope.size(); ++i) {
      if (first_position_[scope[i]] >= 0) continue;
      first_position_[scope[i]] = i;
      ++distinct;
    }
    network_.functions.push_back(distinct < scope.size() ? diagonal(function)
                                                         : std::move(function));
    for (const int variable : scope) first_position_[variable] = -1;
  }

  BasicNetwork<Algebra> finish() && { return std::move(network_); }

 private:
  /// Keeps the tuples in which all occurrences of a variable agree.
  BasicCostFunction<Value> diagonal(const BasicCostFunction<Value>& function) const {
    const std::vector<int>& scope = function.scope;
    const Table& table = *function.table;
    auto result = std::make_shared<Table>(Table{.otherwise = table.otherwise});
    std::vector<int> tuple(scope.size());
    for (std::size_t row = 0; row < table.entries.size(); ++row) {
      std::size_t rest = row;
      for (int i = function.arity() - 1; i >= 0; --i) {
        const int size = network_.sizes[scope[i]];
        tuple[i] = table.is_sparse() ? table.tuples[row * scope.size() + i] : rest % size;
        rest /= size;
      }
      bool agrees = true;
      for (int i = 0; i < scope.size(); ++i) agrees &= tuple[i] == tuple[first_position_[scope[i]]];
      if (!agrees) continue;
      result->entries.push_back(table.entries[row]);
      for (int i = 0; table.is_sparse() && i < scope.size(); ++i) {
        if (first_position_[scope[i]] == i) result->tuples.push_back(tuple[i]);
      }
    }
    std::vector<int> distinct;
    for (int i = 0; i < scope.size(); ++i) {
      if (first_position_[scope[i]] == i) distinct.push_back(scope[i]);
    }
    return {std::move(distinct), std::move(result)};
  }

  const std::size_t room_;
  std::size_t bytes_ = 0;
  Pacer pacer_;
  BasicNetwork<Algebra> network_;
  std::vector<int> first_position_;
};

}  // namespace arbopt
