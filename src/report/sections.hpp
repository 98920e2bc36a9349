// The sections that reports are made of. However large the model or long the run, their size is
// bounded.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "arbopt/report.hpp"

namespace arbopt::report {

/// The head and the heading.
std::string page_start(const Model& model);
/// The statistics and the last tag.
std::string page_end(const std::map<std::string, std::uint64_t>& stats);

/// The best solution and the bound against time, over a strip that shows which method ran when.
std::string progress_section(const Result& result, Timeline timeline,
                             std::string_view objective_label = "best solution",
                             std::string_view bound_label = "proved bound");

/// Each variable's distribution.
std::string marginals_section(const Model& model, const SumResult& result);

/// The values that a query has found.
std::string query_section(const Model& model, const std::vector<int>& variables,
                          const QueryResult& result);

/// A tree decomposition of the model as it is written.
std::string structure_section(const Model& model);

}  // namespace arbopt::report
