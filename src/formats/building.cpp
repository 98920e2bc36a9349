#include "formats/building.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/limits.hpp"

namespace arbopt::formats {

void add_variables(Model& model, std::int64_t count, int size, Budget& budget) {
  if (model.variables().size() + count > kMaxVariables) {
    throw Error(fmt::format("more variables than the limit of {}", kMaxVariables));
  }
  budget.charge(count * sizeof(Variable));
  for (std::int64_t i = 1; i <= count; ++i) {
    model.add_variable(size);
    if (i % 65536 == 0) budget.check_stop();
  }
}

void charge_function(std::size_t arity, Budget& budget) {
  constexpr std::size_t kAllocatorOverhead = 64;
  budget.charge(sizeof(Function) + sizeof(CostTable) + kAllocatorOverhead + arity * sizeof(int));
}

std::vector<int> read_scope(Tokenizer& in, const Model& model, std::int64_t arity) {
  if (arity > 0 && model.variables().empty()) throw Error("a scope, but there are no variables");
  charge_function(arity, in.budget());
  std::vector<int> scope(arity);
  const std::int64_t last = std::ssize(model.variables()) - 1;
  for (int& variable : scope) variable = in.integer("a variable index", 0, last);
  return scope;
}

std::vector<int> domain_sizes(const Model& model, const std::vector<int>& scope) {
  std::vector<int> sizes;
  sizes.reserve(scope.size());
  for (const int variable : scope) sizes.push_back(model.variables()[variable].size);
  return sizes;
}

std::int64_t count_tuples(const std::vector<int>& sizes) {
  std::int64_t count = 1;
  for (const int size : sizes) count = std::min(count * size, kMaxTableEntries + 1);
  return count;
}

CostTable compact(const CostTable& listed, const std::vector<int>& sizes, Budget& budget) {
  constexpr std::size_t kAlwaysDenseBytes = 128;
  const std::int64_t cells = count_tuples(sizes);
  const std::size_t sparse_bytes =
      listed.entries.size() * sizeof(Cost) + listed.tuples.size() * sizeof(int);
  if (cells > kMaxTableEntries || cells * sizeof(Cost) > 2 * sparse_bytes + kAlwaysDenseBytes) {
    budget.charge(sparse_bytes);
    return listed;
  }
  budget.charge(cells * sizeof(Cost));
  return {expand(listed, sizes)};
}

}  // namespace arbopt::formats
