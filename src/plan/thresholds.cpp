#include "plan/thresholds.hpp"

#include <absl/container/flat_hash_map.h>

#include <atomic>

#include "model/network_builder.hpp"
#include "plan/pipeline.hpp"

namespace arbopt {
namespace {

/// Watches the search of one cut, which ends at its first solution.
class Probe final : public Monitor {
 public:
  Probe(const BasicNetwork<MaxAlgebra>& network, Monitor& outer)
      : network_(network), outer_(outer) {}

  bool is_solved() const { return is_solved_; }
  bool is_refuted() const { return is_refuted_ && !is_solved_; }

  Cost upper_bound() const override { return is_solved_ ? 0 : 1; }
  Assignment best_solution() const override { return {}; }
  void report_solution(const Assignment& solution, Cost cost) override {
    if (cost > 0) return;
    outer_.report_solution(solution, network_.cost_of(solution));
    is_solved_ = true;
  }
  void report_bound(Cost bound) override {
    if (bound > 0) is_refuted_ = true;
  }
  bool spend(Work work) override { return outer_.spend(work) && !is_solved_ && !is_refuted_; }
  void count(Counter counter, std::uint64_t amount) override { outer_.count(counter, amount); }
  void count_peak(Counter counter, std::uint64_t value) override {
    outer_.count_peak(counter, value);
  }
  void announce(std::string_view method, std::string_view /*reason*/) override {
    outer_.announce(method, "it ran on each threshold of a bisection");
  }

 private:
  const BasicNetwork<MaxAlgebra>& network_;
  Monitor& outer_;
  std::atomic<bool> is_solved_ = false;
  std::atomic<bool> is_refuted_ = false;
};

}  // namespace

Network cut_at(const BasicNetwork<MaxAlgebra>& network, Cost ceiling) {
  const auto harden = [ceiling](Cost entry) { return entry < ceiling ? 0 : kInfinite; };
  Network cut{.sizes = network.sizes, .constant = harden(network.constant), .top = 1};
  absl::flat_hash_map<const CostTable*, std::shared_ptr<const CostTable>> hardened;
  for (const CostFunction& function : network.functions) {
    auto [entry, is_new] = hardened.try_emplace(function.table.get());
    if (is_new) {
      auto table = converted<Cost>(*function.table, harden);
      const bool forbids = table->otherwise == kInfinite ||
                           std::ranges::find(table->entries, kInfinite) != table->entries.end();
      if (forbids) entry->second = std::move(table);
    }
    if (entry->second) cut.functions.push_back({function.scope, entry->second});
  }
  return cut;
}

void bisect_thresholds(const BasicNetwork<MaxAlgebra>& network, const Settings& settings,
                       Monitor& monitor) {
  Cost lower = network.constant;
  // The loosest cut goes first, so that there is a solution to show early.
  for (Cost ceiling = monitor.upper_bound(); lower < monitor.upper_bound();
       ceiling = lower + (monitor.upper_bound() - lower + 1) / 2) {
    Probe probe(network, monitor);
    run_pipeline(row_for(settings), cut_at(network, ceiling), settings, probe);
    if (probe.is_refuted()) {
      lower = ceiling;
      monitor.report_bound(lower);
    } else if (!probe.is_solved()) {
      return;
    }
  }
  monitor.report_exhausted();
}

}  // namespace arbopt
