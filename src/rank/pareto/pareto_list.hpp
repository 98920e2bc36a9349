#pragma once

#include <memory>

#include "rank/ranked_list.hpp"

namespace arbopt {

/// For RankOptions::pareto, which must be set.
std::unique_ptr<RankedList> pareto_list(Model model, const Options& options,
                                        const RankOptions& wanted, const Tuning& tuning);

}  // namespace arbopt
