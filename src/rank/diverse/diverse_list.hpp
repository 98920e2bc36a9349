#pragma once

#include <memory>

#include "rank/ranked_list.hpp"

namespace arbopt {

/// For RankOptions::distance: one solve for each solution.
std::unique_ptr<RankedList> diverse_list(Model model, const Options& options,
                                         const RankOptions& wanted, const Tuning& tuning);

}  // namespace arbopt
