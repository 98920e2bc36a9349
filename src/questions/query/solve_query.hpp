#pragma once

#include <vector>

#include "questions/query/answer_query.hpp"

namespace arbopt {

QueryResult solve_query(const Model& model, const std::vector<int>& variables,
                        const Options& options, const Tuning& tuning);

}  // namespace arbopt
