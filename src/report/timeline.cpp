#include <cmath>

#include "arbopt/report.hpp"

namespace arbopt {
namespace {

constexpr std::size_t kMostMoments = 4096;

std::optional<double> plottable(const std::optional<Objective>& objective) {
  if (!objective || !std::isfinite(objective->value)) return {};
  return objective->value;
}

/// Drops every other moment. Those that begin a method's turn stay, unless most moments do.
void thin_out(std::vector<Timeline::Moment>& moments) {
  const auto begins_turn = [&](std::size_t i) {
    return i > 0 && moments[i].method != moments[i - 1].method;
  };
  std::size_t turns = 0;
  for (std::size_t i = 0; i < moments.size(); ++i) turns += begins_turn(i) ? 1 : 0;
  std::vector<Timeline::Moment> kept;
  for (std::size_t i = 0; i < moments.size(); ++i) {
    // Every third, so that two methods that alternate both stay in sight.
    const bool stays = turns < moments.size() / 4 ? i % 2 == 0 || begins_turn(i) : i % 3 == 0;
    if (stays) kept.push_back(moments[i]);
  }
  moments = std::move(kept);
}

}  // namespace

void Timeline::record(const Progress& progress) {
  Moment moment{progress.seconds, plottable(progress.objective), plottable(progress.bound),
                std::string(progress.method)};
  if (!moments_.empty() && moments_.back().objective == moment.objective &&
      moments_.back().bound == moment.bound && moments_.back().method == moment.method) {
    return;
  }
  if (moments_.size() >= kMostMoments) thin_out(moments_);
  moments_.push_back(std::move(moment));
}

}  // namespace arbopt
