#include "search/forecaster.hpp"

#include <cmath>

namespace arbopt {

void Forecaster::update(DepthFirstSearch& search, const Frontier& frontier) {
  constexpr int kFirstNodes = 200;
  constexpr int kFewestPaths = 6;
  constexpr Work kSearchPerForecast = 16;
  if (search.nodes() < kFirstNodes || spent_ < spent_at_last_ + spent_at_last_ / 2) return;
  const double node_work = static_cast<double>(spent_) / static_cast<double>(search.nodes());
  const Work end = spent_ + (spent_ - spent_at_last_) / kSearchPerForecast;
  double nodes = 0;
  int paths = 0;
  for (; paths < kFewestPaths || spent_ < end; ++paths) {
    const std::optional<Subproblem> drawn = frontier.sample(rng_);
    if (!drawn || !spend(200) || search.stopped()) return;
    if (drawn->bound < upper_bound()) nodes += search.estimate_nodes(*drawn, rng_);
  }
  spent_at_last_ = spent_;
  // Most samples miss the few large subtrees, so a search is never thought to be all but over.
  const double left = node_work * nodes / paths * static_cast<double>(frontier.activity().waiting) +
                      static_cast<double>(spent_) / 2;
  last_ = last_ > 0 && std::isfinite(last_) ? std::sqrt(last_ * left) : left;
  forecast(last_);
}

}  // namespace arbopt
