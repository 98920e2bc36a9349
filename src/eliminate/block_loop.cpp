#include "eliminate/block_loop.hpp"

#include <algorithm>
#include <atomic>
#include <type_traits>

namespace arbopt {
namespace {

constexpr std::size_t kMostRows = 128;
constexpr std::size_t kMostTerms = 8;
/// What one thread does between two looks at the monitor.
constexpr double kSliceWork = 3e5;

/// The offsets, in each table, of a block's lanes, rows and terms, and of the blocks themselves.
struct BlockLayout {
  std::vector<std::span<const int>> scopes;  // of the inputs, the shift and the result
  std::span<const int> sizes;
  std::vector<int> lane_variables;
  int cut = -1;       // a variable whose values are shared between lanes and rows
  int cut_lanes = 1;  // how many of them go in one row
  std::vector<int> row_variables;
  std::vector<int> term_variables;
  Odometer blocks;
  std::size_t passes = 1;  // consecutive blocks that have the same cells of the result

  void choose(std::span<const int> variables, std::size_t lanes, bool can_gather) {
    const auto kept = scopes.back();
    std::size_t next = 0;
    std::size_t width = 1;
    const auto next_leads = [&] {
      return next < kept.size() && (can_gather || kept[next] == variables[next]);
    };
    while (next_leads() && width * sizes[kept[next]] <= lanes) {
      width *= sizes[kept[next]];
      lane_variables.push_back(kept[next++]);
    }
    std::size_t rows = 1;
    if (next_leads()) {
      cut = kept[next++];
      cut_lanes = static_cast<int>(lanes / width);
      rows = cut_rows();
    }
    // Short blocks are cheaper to lay out, and a small table has few blocks to pay for.
    const std::size_t most_rows = std::clamp<std::size_t>(
        cell_count(variables, sizes) / (lanes * 16), 4 * kRowsAtOnce, kMostRows);
    while (next < kept.size() && (rows < kRowsAtOnce || rows * sizes[kept[next]] <= most_rows)) {
      rows *= sizes[kept[next]];
      row_variables.push_back(kept[next++]);
    }
    blocks.reset(static_cast<int>(scopes.size()));
    const std::size_t most_terms = std::max(kMostTerms, 2 * most_rows / rows);
    std::size_t terms = 1;
    for (const int variable : variables) {
      if (std::ranges::binary_search(kept, variable)) continue;
      terms *= sizes[variable];
      if (term_variables.empty() || terms <= most_terms) {
        term_variables.push_back(variable);
      } else {
        add_block_axis(variable);
      }
    }
    passes = blocks.count();
    for (const int variable : kept.subspan(next)) add_block_axis(variable);
  }

  int cut_rows() const { return (sizes[cut] + cut_lanes - 1) / cut_lanes; }

  void add_block_axis(int variable) {
    blocks.add_axis(sizes[variable], [&](int t) { return stride_of(variable, scopes[t], sizes); });
  }

  void extend(std::vector<std::size_t>& offsets, int table, std::span<const int> axes) const {
    for (const int v : axes) extend_offsets(offsets, sizes[v], stride_of(v, scopes[table], sizes));
  }

  void lane_offsets(int table, std::vector<std::size_t>& offsets) const {
    offsets.assign(1, 0);
    extend(offsets, table, lane_variables);
    if (cut >= 0) extend_offsets(offsets, cut_lanes, stride_of(cut, scopes[table], sizes));
  }

  // The last row of the cut variable overlaps the one before, and computes some cells again.
  void row_offsets(int table, std::vector<std::size_t>& offsets) const {
    offsets.assign(1, 0);
    if (cut >= 0) {
      const std::size_t stride = stride_of(cut, scopes[table], sizes);
      extend_offsets(offsets, cut_rows(), cut_lanes * stride);
      offsets.back() = (sizes[cut] - cut_lanes) * stride;
    }
    extend(offsets, table, row_variables);
    while (offsets.size() % kRowsAtOnce != 0) offsets.push_back(offsets.back());
  }

  void term_offsets(int table, std::vector<std::size_t>& offsets) const {
    offsets.assign(1, 0);
    extend(offsets, table, term_variables);
  }
};

template <class Cell>
class BlockLoop {
 public:
  BlockLoop(const Projection<Cell>& projection, std::span<const int> variables,
            std::span<const int> sizes, TableKernel<Cell> kernel)
      : kernel_(kernel), result_(projection.result) {
    layout_.sizes = sizes;
    for (const auto& input : projection.inputs) add_table(input);
    if (projection.shift) add_table(*projection.shift);
    layout_.scopes.push_back(projection.kept);
    layout_.choose(variables, kernel.lanes, std::is_floating_point_v<Cell>);
    block_.inputs = static_cast<int>(projection.inputs.size());
    block_.has_shift = projection.shift.has_value();
    list_offsets();
  }

  std::size_t count() const { return layout_.blocks.count(); }
  std::size_t passes() const { return layout_.passes; }

  void run(std::size_t first, std::size_t last) const {
    Odometer position = layout_.blocks;
    position.seek(first);
    std::vector<const Cell*> starts(tables_.size());
    TableBlock<Cell> block = block_;
    block.starts = starts.data();
    std::size_t pass = first % passes();
    for (std::size_t index = first; index < last; ++index, position.advance()) {
      for (int t = 0; t < tables_.size(); ++t) starts[t] = tables_[t] + position.offset(t);
      block.result = result_ + position.offset(static_cast<int>(tables_.size()));
      block.accumulates = pass > 0;
      kernel_.run(block);
      if (++pass == passes()) pass = 0;
    }
  }

 private:
  void add_table(const TableView<Cell>& table) {
    layout_.scopes.push_back(table.scope);
    tables_.push_back(table.cells);
  }

  void list_offsets() {
    std::vector<std::size_t> offsets;
    offsets.reserve(kMostRows);
    lanes_.resize(layout_.scopes.size() * kernel_.lanes);
    for (int table = 0; table < layout_.scopes.size(); ++table) {
      layout_.lane_offsets(table, offsets);
      block_.width = static_cast<int>(offsets.size());
      std::ranges::copy(offsets, lanes_.begin() + table * kernel_.lanes);
      layout_.row_offsets(table, offsets);
      block_.rows = static_cast<int>(offsets.size());
      rows_.insert(rows_.end(), offsets.begin(), offsets.end());
      layout_.term_offsets(table, offsets);
      block_.terms = static_cast<int>(offsets.size());
      terms_.insert(terms_.end(), offsets.begin(), offsets.end());
    }
    block_.lanes = lanes_.data();
    block_.row_offsets = rows_.data();
    block_.term_offsets = terms_.data();
    block_.result_offsets = rows_.data() + rows_.size() - block_.rows;
  }

  TableKernel<Cell> kernel_;
  Cell* result_;
  BlockLayout layout_;
  std::vector<const Cell*> tables_;
  std::vector<LaneOffset<Cell>> lanes_;
  std::vector<std::size_t> rows_;
  std::vector<std::size_t> terms_;
  TableBlock<Cell> block_;
};

}  // namespace

template <class Cell>
void run_blocks(const Projection<Cell>& projection, std::span<const int> variables,
                std::span<const int> sizes, TableKernel<Cell> kernel, Crew& crew, Effort& effort) {
  const BlockLoop<Cell> loop(projection, variables, sizes, kernel);
  const double block_work =
      projection_work(static_cast<double>(cell_count(variables, sizes)),
                      static_cast<double>(projection.inputs.size()), sizeof(Cell)) /
      static_cast<double>(loop.count());
  auto slice = static_cast<std::size_t>(kSliceWork / block_work) + 1;
  // Threads must not share cells of the result.
  const bool is_shared = crew.size() > 1 && loop.passes() <= 32 * slice;
  if (is_shared) slice = (slice + loop.passes() - 1) / loop.passes() * loop.passes();
  const std::size_t tasks = std::clamp<std::size_t>(loop.count() / slice, 1, crew.size());

  std::atomic<std::size_t> next = 0;
  const auto run_slice = [&](int /*task*/) {
    const std::size_t first = next.fetch_add(slice);
    if (first >= loop.count()) return Work{0};
    const std::size_t last = std::min(first + slice, loop.count());
    loop.run(first, last);
    return std::max<Work>(static_cast<Work>(block_work * static_cast<double>(last - first)), 1);
  };
  crew.share(is_shared ? static_cast<int>(tasks) : 1, run_slice, effort);
}

template void run_blocks(const Projection<std::int16_t>&, std::span<const int>,
                         std::span<const int>, TableKernel<std::int16_t>, Crew&, Effort&);
template void run_blocks(const Projection<std::int32_t>&, std::span<const int>,
                         std::span<const int>, TableKernel<std::int32_t>, Crew&, Effort&);
template void run_blocks(const Projection<std::int64_t>&, std::span<const int>,
                         std::span<const int>, TableKernel<std::int64_t>, Crew&, Effort&);
template void run_blocks(const Projection<double>&, std::span<const int>, std::span<const int>,
                         TableKernel<double>, Crew&, Effort&);

}  // namespace arbopt
