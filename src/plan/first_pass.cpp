#include "plan/first_pass.hpp"

#include <atomic>

#include "methods/local/greedy.hpp"
#include "methods/packing/packing_search.hpp"
#include "network/footprint.hpp"
#include "plan/pipeline.hpp"
#include "run/forwarding_monitor.hpp"
#include "simplify/selection_problem.hpp"

namespace arbopt {

namespace {

/// A budget that stretches for as long as the method foresees its end within reach.
class ElasticBudget final : public ForwardingMonitor {
 public:
  ElasticBudget(Monitor& outer, Work budget) : ForwardingMonitor(outer), budget_(budget) {}

  void forecast(double work) override {
    is_end_near_ = work < kStretch * static_cast<double>(budget_) / 2;
  }
  bool spend(Work work) override {
    spent_ += work;
    if (!outer().spend(work) || spent_ >= (is_end_near_ ? kStretch : 1) * budget_) is_over_ = true;
    return !is_over_;
  }

 private:
  static constexpr Work kStretch = 40;

  const Work budget_;
  std::atomic<Work> spent_ = 0;
  std::atomic<bool> is_end_near_ = false;
  std::atomic<bool> is_over_ = false;
};

}  // namespace

void make_first_pass(const MethodRow& row, const Network& network, const Settings& settings,
                     Monitor& monitor) {
  const Bulk bulk(network);
  if (row.method == Method::automatic &&
      has_room_for(row_for({.method = Method::packing}), bulk, settings) &&
      is_dense_selection(network, settings.tuning)) {
    constexpr Work kSetupPerFunction = 1500;
    ElasticBudget first(monitor, kSetupPerFunction * std::ssize(network.functions));
    if (try_packing_search(network, settings, first))
      return monitor.announce(name_of(Method::packing), "the conflicts are many and dense");
  }
  // The greedy pass does not see native constraints.
  if (row.warm_start && settings.tuning.warm_start && network.constraints.empty() &&
      bulk.items > kManyItems)
    solve_greedily(network, monitor);
}

}  // namespace arbopt
