#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "arbopt/error.hpp"

namespace arbopt {

/// An exact cost, in units of 10^-decimals of its model.
using Cost = std::int64_t;

/// The entry of a tuple that no solution may use, whichever the sense.
inline constexpr Cost kForbidden = std::numeric_limits<Cost>::max();

/// A value index for each variable.
using Assignment = std::vector<int>;

enum class Sense { minimize, maximize };

/// What a model's tables hold: exact costs, factors >= 0 whose product counts (0 forbids), or the
/// natural logarithms of such factors (-infinity forbids).
enum class Entries { costs, factors, log_factors };

/// How the entries that an assignment selects make its objective.
enum class Valuation {
  weighted,       ///< their sum, which must beat the model's bound
  probabilistic,  ///< the natural logarithm of their product, maximised
  possibilistic,  ///< the largest, minimised
  fuzzy,          ///< the smallest, maximised
  classical,      ///< 0: any assignment that nothing forbids will do
  lexicographic,  ///< a sum for each level, compared in order
};

/// The entries of a function. A dense table has one for each tuple, the last variable changing
/// fastest. A sparse table lists some tuples, and gives all others the entry `otherwise`.
template <class Entry>
struct BasicTable {
  std::vector<Entry> entries;
  std::vector<int> tuples;  ///< sparse: a row of values for each entry, in ascending order
  std::optional<Entry> otherwise;

  bool is_sparse() const { return otherwise.has_value(); }
};
using CostTable = BasicTable<Cost>;
using FactorTable = BasicTable<double>;

struct Variable {
  std::string name;                 ///< empty if it has none
  int size = 0;                     ///< its values are 0 to size - 1
  std::vector<std::string> labels;  ///< a name for each value, or empty
};

enum class Relation { at_most, equal, at_least };

/// How often a linear constraint that fails pays its penalty: once, or for each unit by which its
/// sum misses the total.
enum class Paid { once, per_unit };

/// Between `least` and `most` variables take `value`.
struct Occurrences {
  int value = 0;
  int least = 0;
  int most = 0;
};

/// A finite automaton that reads values. It need not be deterministic. States are numbers >= 0.
struct Automaton {
  struct Transition {
    int from = 0;
    int value = 0;
    int to = 0;
  };

  std::vector<int> starts;
  std::vector<int> accepting;
  std::vector<Transition> transitions;
};

/// A function that is given by a rule instead of a table. Only the library looks inside.
struct Constraint;

/// Exactly one of `costs`, `factors` and `constraint` is set.
struct Function {
  std::string name;
  std::vector<int> scope;
  std::shared_ptr<const CostTable> costs;      ///< in a model of costs
  std::shared_ptr<const FactorTable> factors;  ///< in the other models
  int level = 0;  ///< under the lexicographic valuation; 0 matters most
  std::shared_ptr<const Constraint> constraint;
};

/// Variables, and functions on them. A call that throws Error leaves the model as it was. Copies
/// share their tables, which never change.
class Model {
 public:
  /// A model of exact costs, counted in units of 10^-decimals.
  explicit Model(Sense sense = Sense::minimize, int decimals = 0);
  explicit Model(Entries entries);

  /// These return the new variable's index.
  int add_variable(int size, std::string name = {});
  int add_variable(std::vector<std::string> labels, std::string name = {});

  /// These return the new function's index. Sparse tuples may come in any order; of a repeated
  /// one the last counts. A variable may occur more than once in a scope.
  int add_costs(std::vector<int> scope, CostTable table, std::string name = {});
  int add_factors(std::vector<int> scope, FactorTable table, std::string name = {});
  /// Costs `cost` when every variable of the scope takes its value in `falsifying`.
  int add_clause(std::vector<int> scope, std::vector<int> falsifying, Cost cost,
                 std::string name = {});
  /// Puts the table of function `original` on another scope with the same domain sizes.
  int add_shared(std::vector<int> scope, int original, std::string name = {});

  /// Constraints are functions too, in any kind of model: one that holds costs 0, or has the
  /// factor 1, and one that fails forbids the assignment. These also return the function's index.
  ///
  /// The sum of weights[i][value of scope[i]] stands in `relation` to `total`. In a model of costs
  /// a failure may instead make the objective worse by `penalty` >= 0.
  int add_linear(std::vector<int> scope, const std::vector<std::vector<std::int64_t>>& weights,
                 Relation relation, std::int64_t total, std::string name = {},
                 Cost penalty = kForbidden, Paid paid = Paid::once);
  /// No two variables take the same value index, whatever their labels.
  int add_all_different(std::vector<int> scope, std::string name = {});
  /// Between `least` and `most` variables take one of `values`.
  int add_among(std::vector<int> scope, const std::vector<int>& values, int least, int most,
                std::string name = {});
  /// The sum of the value indices stands in `relation` to `total`.
  int add_sum(std::vector<int> scope, Relation relation, std::int64_t total, std::string name = {});
  /// Values that are not listed may occur any number of times.
  int add_cardinality(std::vector<int> scope, const std::vector<Occurrences>& occurrences,
                      std::string name = {});
  /// The automaton accepts the values, read in the order of the scope.
  int add_regular(std::vector<int> scope, const Automaton& automaton, std::string name = {});
  /// Puts a Function::constraint, of any model, on a scope with the same domain sizes.
  int add_constraint(std::vector<int> scope, std::shared_ptr<const Constraint> constraint,
                     std::string name = {});
  /// From now on the function, a table or a constraint, counts only where `variable` takes `value`.
  /// With several conditions, it counts where all hold. Elsewhere it has the cost 0 or the factor
  /// 1, like a constraint that holds. A variable that is not in the scope joins it at the front.
  /// Functions that shared its table or constraint do not change.
  void add_condition(int function, int variable, int value);

  /// Under the weighted valuation a solution's total must be strictly better than this.
  void set_bound(std::optional<Cost> bound) { bound_ = bound; }
  void set_name(std::string name) { name_ = std::move(name); }
  void set_level(int function, int level);
  /// Makes room for so many functions in all, which speeds up adding a great many.
  void reserve_functions(std::size_t count) { functions_.reserve(count); }

  const std::string& name() const { return name_; }
  Entries entries() const { return entries_; }
  Sense sense() const { return sense_; }
  int decimals() const { return decimals_; }
  std::optional<Cost> bound() const { return bound_; }
  const std::vector<Variable>& variables() const { return variables_; }
  const std::vector<Function>& functions() const { return functions_; }

 private:
  friend class RewriteTarget;  // rewrites constraints in a copy
  friend struct UnweightedClauses;

  std::string name_;
  Entries entries_ = Entries::costs;
  Sense sense_ = Sense::minimize;
  int decimals_ = 0;
  std::optional<Cost> bound_;
  std::vector<Variable> variables_;
  std::vector<Function> functions_;
  std::size_t unweighted_clauses_ = 0;  // so many functions, the first, are from a cnf file
};

/// A variable that is known to take a value.
struct Observation {
  int variable = 0;
  int value = 0;
};

/// The index of the variable or value with this name or, failing that, this number. Throws Error.
int find_variable(const Model& model, std::string_view name);
int find_value(const Model& model, int variable, std::string_view label);

}  // namespace arbopt
