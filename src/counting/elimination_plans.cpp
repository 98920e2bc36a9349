#include "counting/elimination_plans.hpp"

#include <fmt/format.h>

#include <cmath>

namespace arbopt {

EliminationPlans::EliminationPlans(TableForm form, const Settings& settings, SumMonitor& monitor)
    : form_(std::move(form)),
      settings_(settings),
      monitor_(monitor),
      effort_(monitor),
      shape_(hypergraph_of(counted().network)),
      orders_(shape_, settings.seed, effort_, counted().order) {
  for (const int size : shape_.sizes) all_bits_ += std::log2(size);
  if (counted().order.empty()) orders_.improve(settings_.tuning.count_brief_work / 2);
  follow_best_order();
}

void EliminationPlans::improve_order(Work budget) {
  if (!counted().order.empty() || order_.cell_bits > settings_.tuning.count_table_bits) return;
  orders_.improve(budget);
  if (orders_.best().cell_bits < order_.cell_bits) follow_best_order();
}

void EliminationPlans::follow_best_order() {
  if (effort_.stopped()) throw Stopped();
  order_ = orders_.best();
  wants_sparse_plan_ = breadth() <= settings_.tuning.count_sparse_share;
  table_work_ = HUGE_VAL;
  whole_.reset();
  if (order_.message_bits >= settings_.tuning.count_table_bits) return;
  const EliminationCost cost = whole_.emplace(counted(), order_.variables, effort_).predict();
  if (cost.bytes > static_cast<double>(settings_.memory_bytes)) return whole_.reset();
  table_work_ = cost.work / settings_.threads;
}

Natural EliminationPlans::count_on_whole_tables() {
  monitor_.announce("bucket", fmt::format("its tables of width {} fit", order_.width));
  monitor_.count_peak(Counter::width, order_.width);
  return whole_->run(settings_, monitor_);
}

/// Beside the order with the fewest cells it weighs that of the model, which often runs along the
/// constraints, so that they leave fewer tuples.
void EliminationPlans::plan_sparse_tables() {
  sparse_.reset();
  double fewest = HUGE_VAL;
  for (const std::span<const int> order : {std::span<const int>(order_.variables), {form_.sweep}}) {
    auto plan = std::make_unique<SparseElimination>(counted(), order, effort_);
    const double tuples = plan->may_fit() ? plan->expected_tuples(effort_) : HUGE_VAL;
    if (tuples < fewest) sparse_ = std::move(plan);
    fewest = std::min(fewest, tuples);
    if (!counted().order.empty()) break;
  }
}

std::optional<Natural> EliminationPlans::count_on_sparse_tables(Work budget) {
  if (std::exchange(wants_sparse_plan_, false)) plan_sparse_tables();
  if (!sparse_) return {};
  monitor_.announce("bucket", "its tables list only the tuples that nothing forbids");
  std::optional<Natural> count = sparse_->run(budget, settings_.memory_bytes / 3, monitor_);
  if (!sparse_->may_fit()) sparse_.reset();
  return count;
}

}  // namespace arbopt
