#include "eliminate/projector.hpp"

#include <algorithm>

#include "eliminate/block_loop.hpp"
#include "eliminate/real_algebra.hpp"
#include "structure/mini_bucket_groups.hpp"
#include "util/assertion.hpp"

namespace arbopt {
namespace {

/// Below this many joined cells, laying out blocks takes longer than the scalar loop.
constexpr std::size_t kFewCells = 160;
constexpr std::size_t kScalarBlock = 512;
/// Small inputs are merged into tables that stay in the first-level cache.
constexpr std::size_t kMergedCells = 1 << 12;
/// Doubles are gathered unless a first pass would shrink the table by this factor, and to this
/// size.
constexpr std::size_t kGatheringRatio = 8;
constexpr std::size_t kMostFirstPassCells = 1 << 17;
constexpr Work kCallWork = 400;

template <class Algebra>
constexpr bool kIsReal = requires { Algebra::kSemiring; };
template <class Algebra>
constexpr bool kHasKernel = kIsReal<Algebra> || requires { Algebra::kCombination; };

template <class Algebra>
TableKernel<typename Algebra::Value> kernel_of(Isa isa) {
  if constexpr (kIsReal<Algebra>) {
    return real_kernel(isa, Algebra::kSemiring);
  } else {
    return table_kernel<typename Algebra::Value>(isa, Algebra::kCombination);
  }
}

double scalar_work(double cells, double tables, std::size_t cell_bytes) {
  return (1.5 + static_cast<double>(cell_bytes) / 8) * cells * tables;
}

}  // namespace

double projection_work(double cells, double inputs, std::size_t cell_bytes) {
  const auto bytes = static_cast<double>(cell_bytes);
  const double scalar = scalar_work(cells, inputs + 1, cell_bytes);
  if (cell_bytes > sizeof(Cost)) return kCallWork + scalar;
  const double vector = 2500 + cells * bytes * (0.05 + 0.02 * std::min(inputs, 4 + inputs / 8));
  return kCallWork + std::min(scalar, vector);
}

template <class Algebra>
std::vector<int> Projector<Algebra>::variables_of(const Projection<Cell>& projection) const {
  ARBOPT_ASSERT(std::ranges::is_sorted(projection.kept));
  std::vector<int> variables(projection.kept.begin(), projection.kept.end());
  for (const auto& input : projection.inputs) {
    ARBOPT_ASSERT(std::ranges::is_sorted(input.scope));
    for (const int variable : input.scope) {
      const auto place = std::ranges::lower_bound(variables, variable);
      if (place == variables.end() || *place != variable) variables.insert(place, variable);
    }
  }
  return variables;
}

template <class Algebra>
void Projector<Algebra>::project(const Projection<Cell>& projection) {
  const std::vector<int> variables = variables_of(projection);
  const std::size_t cells = cell_count(variables, sizes_);
  if (!kHasKernel<Algebra> || cells < kFewCells || projection.inputs.empty()) {
    run_scalar(projection, variables);
  } else if (projection.inputs.size() > 2 && cells > 8 * kMergedCells) {
    merge_small_inputs(projection, variables);
  } else {
    run_vectors(projection, variables);
  }
}

template <class Algebra>
void Projector<Algebra>::project_without_vectors(const Projection<Cell>& projection) {
  run_scalar(projection, variables_of(projection));
}

template <class Algebra>
void Projector<Algebra>::run_scalar(const Projection<Cell>& projection,
                                    std::span<const int> variables) {
  std::size_t inner = 0;
  std::size_t cells = 1;
  while (inner < variables.size() &&
         (inner == 0 || cells * sizes_[variables[inner]] <= kScalarBlock)) {
    cells *= sizes_[variables[inner++]];
  }
  const int inputs = static_cast<int>(projection.inputs.size());
  const int result = inputs + (projection.shift ? 1 : 0);
  const auto scope_of = [&](int t) {
    if (t < inputs) return projection.inputs[t].scope;
    return t == result ? projection.kept : projection.shift->scope;
  };
  odometer_.reset(result + 1);
  for (const int variable : variables.subspan(inner)) {
    odometer_.add_axis(sizes_[variable],
                       [&](int t) { return stride_of(variable, scope_of(t), sizes_); });
  }
  // Calls `use` with each total of the block, and the cell of table t that goes with it.
  const auto for_each_cell = [&](int t, auto* table, auto use) {
    list_parts(variables.first(inner), scope_of(t), sizes_, offsets_);
    table += odometer_.offset(t);
    for (std::size_t i = 0; i < cells; ++i) use(totals_[i], table[offsets_[i]]);
  };
  const auto combine = [](Cell& total, const Cell& cell) { total = Algebra::combine(total, cell); };

  std::fill_n(projection.result, cell_count(projection.kept, sizes_), Algebra::infinite());
  const auto block_work = static_cast<Work>(
      kCallWork + scalar_work(static_cast<double>(cells), result + 1, sizeof(Cell)));
  for (std::size_t left = odometer_.count(); left > 0 && effort_.spend(block_work); --left) {
    totals_.assign(cells, Algebra::zero());
    for (int t = 0; t < inputs; ++t) for_each_cell(t, projection.inputs[t].cells, combine);
    if (projection.shift) {
      for_each_cell(inputs, projection.shift->cells, [&](Cell& total, const Cell& shift) {
        if (total != Algebra::infinite()) combine(total, shift);
      });
    }
    for_each_cell(result, projection.result, [](const Cell& total, Cell& kept) {
      if constexpr (kIsReal<Algebra>) {
        kept = Algebra::project(kept, total);
      } else {
        kept = std::min(kept, total);
      }
    });
    odometer_.advance();
  }
}

// Each input costs a load for every vector of the joined table, however small it is.
template <class Algebra>
void Projector<Algebra>::merge_small_inputs(Projection<Cell> projection,
                                            std::span<const int> variables) {
  std::vector<std::span<const int>> scopes;
  std::vector<TableView<Cell>> small;
  std::vector<TableView<Cell>> inputs;
  for (const auto& input : projection.inputs) {
    const bool is_small = cell_count(input.scope, sizes_) <= kMergedCells;
    (is_small ? small : inputs).push_back(input);
    if (is_small) scopes.push_back(input.scope);
  }
  const auto groups = partition_scopes(scopes, sizes_, {.cells = kMergedCells});
  std::vector<std::vector<Cell>> merged;
  for (const ScopeGroup& group : groups) {
    std::vector<TableView<Cell>> members;
    for (const int member : group.members) members.push_back(small[member]);
    if (members.size() == 1) {
      inputs.push_back(members[0]);
      continue;
    }
    merged.push_back(padded_cells<Cell>(cell_count(group.variables, sizes_)));
    project({members, group.variables, merged.back().data()});
    inputs.push_back({group.variables, merged.back().data()});
  }
  projection.inputs = inputs;
  run_vectors(projection, variables);
}

// Lanes are never compared with each other, so the fastest variables must all be kept. Where they
// are not, a first pass keeps them too, and leaves a far smaller table to the scalar loop, or to a
// kernel that gathers.
template <class Algebra>
void Projector<Algebra>::run_vectors(const Projection<Cell>& projection,
                                     std::span<const int> variables) {
  if constexpr (kHasKernel<Algebra>) {
    const TableKernel<Cell> kernel = kernel_of<Algebra>(isa_);
    std::vector<int> kept(projection.kept.begin(), projection.kept.end());
    std::size_t leading_cells = 1;
    for (int i = 0; i < variables.size() && leading_cells < kernel.lanes * kRowsAtOnce; ++i) {
      if (i == kept.size() && leading_cells * 2 >= kernel.lanes) break;
      if (i == kept.size() || kept[i] != variables[i]) kept.insert(kept.begin() + i, variables[i]);
      leading_cells *= sizes_[variables[i]];
    }
    const bool can_gather = kIsReal<Algebra> && cell_count(projection.kept, sizes_) >= kernel.lanes;
    const bool gathers = can_gather && cell_count(kept, sizes_) >
                                           std::min(cell_count(variables, sizes_) / kGatheringRatio,
                                                    kMostFirstPassCells);
    if (gathers || kept.size() == projection.kept.size()) {
      run_blocks(projection, variables, sizes_, kernel, *crew_, effort_);
      return;
    }
    std::vector<Cell> wider = padded_cells<Cell>(cell_count(kept, sizes_));
    run_blocks<Cell>({projection.inputs, kept, wider.data(), projection.shift}, variables, sizes_,
                     kernel, *crew_, effort_);
    const TableView<Cell> view{kept, wider.data()};
    const Projection<Cell> rest{{&view, 1}, projection.kept, projection.result};
    if (can_gather && wider.size() > kFewCells)
      return run_blocks(rest, kept, sizes_, kernel, *crew_, effort_);
    run_scalar(rest, kept);
  }
}

template class Projector<CellAlgebra<std::int16_t, Combination::sum>>;
template class Projector<CellAlgebra<std::int32_t, Combination::sum>>;
template class Projector<CellAlgebra<std::int64_t, Combination::sum>>;
template class Projector<CellAlgebra<std::int16_t, Combination::max>>;
template class Projector<CellAlgebra<std::int32_t, Combination::max>>;
template class Projector<CellAlgebra<std::int64_t, Combination::max>>;
template class Projector<LexAlgebra>;
template class Projector<RealAlgebra<Semiring::sum_product>>;
template class Projector<RealAlgebra<Semiring::max_product>>;
template class Projector<RealAlgebra<Semiring::log_sum_product>>;
template class Projector<RealAlgebra<Semiring::log_max_product>>;

}  // namespace arbopt
