// What is left to count at a node of the search. A function is idle once it costs nothing on any
// tuple of the live values, as a satisfied clause does. The other functions join the free variables
// into parts, whose counts multiply (Bayardo and Pehoushek).
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "counting/counted_network.hpp"
#include "counting/natural.hpp"
#include "propagate/engine.hpp"

namespace arbopt {

/// Both lists ascend. The native constraints are numbered after the network's functions.
struct CountedPart {
  std::span<const int> variables;
  std::span<const int> functions;
};

/// What has become of a part.
struct PartSplit {
  std::vector<CountedPart> parts;  ///< those with fewer variables first
  Cost paid = 0;                   ///< the least cost of what is in none of them
  Natural ways;                    ///< to pay that
  std::vector<int> items;          ///< the parts' lists
};

class Residual {
 public:
  Residual(const CountedNetwork& counted, const Engine& engine, Effort& effort);

  CountedPart whole() const;
  /// Reads the part's domains from the engine, which has propagated them. The calls below take the
  /// resulting parts, each for as long as no part of its own has been split.
  void split(CountedPart part, PartSplit& result);

  /// Two parts with the same key have the same assignments, at the same costs.
  void write_key(CountedPart part, std::string& key) const;
  /// The variable that is in the most functions for its number of values.
  int busiest_variable(CountedPart part);
  /// If the function is a table with a single entry above 0: the tuple of that entry.
  std::span<const int> clause_of(int function) const;
  /// Null for a table.
  const NativeConstraint* constraint_of(int function) const;
  /// Once the engine has given all the part's variables a value.
  Cost cost_of(CountedPart part);
  /// The number of the model's values that the variable's live ones stand for.
  std::uint64_t live_weight(int variable) const;

 private:
  /// A function or a native constraint.
  struct Member {
    int first = 0;  ///< its scope and its costly tuple start here
    int arity = 0;
    bool is_clause = false;
  };

  std::span<const int> scope_of(int function) const {
    return std::span(scopes_).subspan(members_[function].first, members_[function].arity);
  }
  bool is_free(int variable) const { return sizes_[variable] > 1; }
  bool has(int variable, int value) const {
    return (masks_[mask_starts_[variable] + (value >> 6)] >> (value & 63) & 1) != 0;
  }

  void add_table(const CostFunction& function);
  void read_domain(int variable);
  bool is_active(int function, Cost& paid);
  bool find_costly_tuple(int function);
  bool may_fail(const NativeConstraint& constraint);
  int root_of(int variable);
  void gather_parts(CountedPart part, PartSplit& result);
  bool settle_alone(CountedPart part, PartSplit& result);

  const CountedNetwork& counted_;
  const Network& network_;
  const Engine& engine_;
  Effort& effort_;
  const int tables_;
  std::vector<int> numbers_;  ///< 0, 1, 2 and so on
  std::vector<Member> members_;
  std::vector<int> scopes_;
  /// For each table, the tuple that last showed it to be active. A wrong one only delays a split.
  std::vector<int> costly_;

  // The domains as last read.
  std::vector<int> sizes_;
  Assignment values_;  ///< of the variables that are not free
  std::vector<std::size_t> mask_starts_;
  std::vector<std::uint64_t> masks_;

  // Scratch space.
  std::vector<int> parents_;                 ///< a forest with a tree for each part
  std::vector<int> tallies_;                 ///< by variable
  std::vector<std::pair<int, int>> active_;  ///< functions, each with one of its free variables
  std::vector<std::pair<int, int>> ends_;    ///< by part: of its variables and its functions
  std::vector<int> places_;
  std::vector<std::uint64_t> symbol_marks_;
  std::uint64_t mark_ = 0;
};

}  // namespace arbopt
