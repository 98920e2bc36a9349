#include "propagate/constraints/propagator.hpp"

namespace arbopt {

Cost Offer::split_at_cheapest() {
  Cost bound = 0;
  for (int position = 0; position < positions(); ++position) {
    Cost least = kInfinite;
    for (const Entry& entry : of(position)) {
      if (!entry.is_removed) least = std::min(least, entry.cost);
    }
    for (Entry& entry : of(position)) entry.reduced = entry.cost - least;
    bound += least;
  }
  return bound;
}

std::unique_ptr<Propagator> Propagator::create(const NativeConstraint& constraint) {
  return constraint.kind == NativeConstraint::Kind::linear ? linear_propagator(constraint)
                                                           : all_different_propagator(constraint);
}

}  // namespace arbopt
