#include "encode/cut_domains.hpp"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include "network/footprint.hpp"
#include "network/log_product.hpp"
#include "util/effort.hpp"

namespace arbopt {
namespace {

/// A variable's values in the rows of a sparse table.
struct Column {
  int variable;
  int function;
  int position;
  auto operator<=>(const Column&) const = default;
};

/// The large domains on which there are only sparse tables.
template <class Algebra>
std::vector<bool> cuttable(const BasicNetwork<Algebra>& network, int variables, int small_domain) {
  std::vector<bool> can_cut = network.constrained_variables();
  can_cut.flip();
  for (int variable = 0; variable < network.variable_count(); ++variable) {
    if (variable >= variables || network.sizes[variable] <= small_domain) can_cut[variable] = false;
  }
  for (const auto& function : network.functions) {
    if (function.table->is_sparse()) continue;
    for (const int variable : function.scope) can_cut[variable] = false;
  }
  return can_cut;
}

template <class Algebra>
class DomainCutter {
 public:
  DomainCutter(BasicNetwork<Algebra>& network, std::vector<bool> can_cut,
               const EncodingOptions& limits)
      : network_(network),
        can_cut_(std::move(can_cut)),
        room_(limits.memory_bytes),
        bytes_(own_footprint(network)),
        effort_(limits.check_stop) {}

  std::vector<CutDomain> choose() {
    const std::vector<Column> columns = sorted_columns();
    std::vector<CutDomain> domains;
    for (int variable = 0; variable < network_.variable_count(); ++variable) {
      if (!can_cut_[variable]) continue;
      const auto own = std::ranges::equal_range(columns, variable, {}, &Column::variable);
      std::optional<CutDomain> domain = cut_of(variable, own);
      if (!domain) continue;
      charge(sizeof(CutDomain) + heap_bytes(domain->values));
      domains.push_back(std::move(*domain));
    }
    return domains;
  }

  /// Values keep their order, so the tuples stay sorted.
  void renumber(const CutDomains& cut) {
    for (const CutDomain& domain : cut.all()) {
      network_.sizes[domain.variable] = static_cast<int>(domain.values.size());
    }
    for (auto& [scope, table] : network_.functions) {
      std::shared_ptr<BasicTable<typename Algebra::Value>> copy;
      for (std::size_t position = 0; position < scope.size(); ++position) {
        const CutDomain* domain = can_cut_[scope[position]] ? cut.find(scope[position]) : nullptr;
        if (domain == nullptr) continue;
        if (!copy) {
          charge(table.use_count() > 1 ? table_footprint(*table) : 0);
          copy = std::make_shared<BasicTable<typename Algebra::Value>>(*table);
        }
        for (std::size_t at = position; at < copy->tuples.size(); at += scope.size()) {
          copy->tuples[at] = domain->index_of(copy->tuples[at]);
          effort_.spend_or_throw(10);
        }
      }
      if (copy) table = std::move(copy);
    }
  }

 private:
  static constexpr std::size_t kFewRows = 64;
  static constexpr std::size_t kCopiedRowsPerValue = 8;

  std::vector<Column> sorted_columns() {
    std::vector<Column> columns;
    for (int index = 0; index < network_.functions.size(); ++index) {
      const auto& [scope, table] = network_.functions[index];
      if (table->is_sparse() && table->entries.size() > kFewRows) ++users_[table.get()];
      for (int position = 0; position < scope.size(); ++position) {
        if (can_cut_[scope[position]]) columns.push_back({scope[position], index, position});
      }
    }
    std::ranges::sort(columns,
                      [&](Column a, Column b) { return effort_.spend_or_throw(1), a < b; });
    return columns;
  }

  /// Each function needs its own copy of a shared table, which may take more than the cut saves.
  bool copies_too_much(std::span<const Column> columns, std::size_t size) const {
    std::size_t rows = 0;
    for (const Column& column : columns) {
      const auto& table = network_.functions[column.function].table;
      const auto users = users_.find(table.get());
      if (users != users_.end() && users->second > 1) rows += table->entries.size();
    }
    return rows > kCopiedRowsPerValue * size;
  }

  /// Nothing if more than half of the values are listed.
  std::optional<CutDomain> cut_of(int variable, std::span<const Column> columns) {
    const int size = network_.sizes[variable];
    if (copies_too_much(columns, size)) return {};
    absl::flat_hash_set<int> listed;
    for (const Column& column : columns) {
      const auto& [scope, table] = network_.functions[column.function];
      for (std::size_t at = column.position; at < table->tuples.size(); at += scope.size()) {
        listed.insert(table->tuples[at]);
        effort_.spend_or_throw(10);
        if (listed.size() > size / 2) return {};
      }
    }
    if (listed.size() + 1 == size) return {};
    CutDomain domain{variable, size};
    while (!listed.insert(domain.representative).second) ++domain.representative;
    domain.values.assign(listed.begin(), listed.end());
    std::ranges::sort(domain.values,
                      [&](int a, int b) { return effort_.spend_or_throw(1), a < b; });
    return domain;
  }

  void charge(std::size_t bytes) {
    bytes_ += bytes;
    if (bytes_ > room_) throw NetworkTooLarge();
    effort_.spend_or_throw(50);
  }

  BasicNetwork<Algebra>& network_;
  const std::vector<bool> can_cut_;
  const std::size_t room_;
  std::size_t bytes_;
  Effort effort_;
  absl::flat_hash_map<const void*, int> users_;  ///< of the sparse tables with many rows
};

}  // namespace

bool CutDomain::is_listed(int value) const {
  return value != representative && std::ranges::binary_search(values, value);
}

int CutDomain::index_of(int value) const {
  const auto found = std::ranges::lower_bound(values, value);
  return found != values.end() && *found == value ? static_cast<int>(found - values.begin())
                                                  : representative;
}

std::optional<int> CutDomain::next_unlisted(int value) const {
  while (++value < size) {
    if (!is_listed(value)) return value;
  }
  return {};
}

template <class Algebra>
CutDomains::CutDomains(BasicNetwork<Algebra>& network, int variables,
                       const EncodingOptions& limits) {
  if (network.sizes.empty() || std::ranges::max(network.sizes) <= limits.small_domain) return;
  DomainCutter cutter(network, cuttable(network, variables, limits.small_domain), limits);
  domains_ = cutter.choose();
  cutter.renumber(*this);
}

template CutDomains::CutDomains(Network&, int, const EncodingOptions&);
template CutDomains::CutDomains(BasicNetwork<MaxAlgebra>&, int, const EncodingOptions&);
template CutDomains::CutDomains(BasicNetwork<LexAlgebra>&, int, const EncodingOptions&);
template CutDomains::CutDomains(BasicNetwork<LogProductAlgebra>&, int, const EncodingOptions&);

const CutDomain* CutDomains::find(int variable) const {
  const auto found = std::ranges::lower_bound(domains_, variable, {}, &CutDomain::variable);
  return found != domains_.end() && found->variable == variable ? &*found : nullptr;
}

std::size_t CutDomains::footprint() const {
  std::size_t bytes = heap_bytes(domains_);
  for (const CutDomain& domain : domains_) bytes += heap_bytes(domain.values);
  return bytes;
}

Assignment CutDomains::lower(Assignment assignment) const {
  for (const CutDomain& domain : domains_) {
    assignment[domain.variable] = domain.index_of(assignment[domain.variable]);
  }
  return assignment;
}

Assignment CutDomains::lift(Assignment assignment, const Assignment& preferred) const {
  for (const CutDomain& domain : domains_) {
    int& value = assignment[domain.variable];
    const bool gives_way =
        !preferred.empty() && domain.index_of(preferred[domain.variable]) == value;
    value = gives_way ? preferred[domain.variable] : domain.values[value];
  }
  return assignment;
}

bool CutDomains::next_alike(Assignment& assignment, const std::vector<bool>& may_change) const {
  for (auto domain = domains_.rbegin(); domain != domains_.rend(); ++domain) {
    int& value = assignment[domain->variable];
    if (!may_change[domain->variable] || domain->is_listed(value)) continue;
    const std::optional<int> next = domain->next_unlisted(value);
    value = next.value_or(domain->representative);
    if (next) return true;
  }
  return false;
}

}  // namespace arbopt
