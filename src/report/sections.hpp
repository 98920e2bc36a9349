// The sections of the report that hold drawings. Their size does not grow with the model or the
// run.
#pragma once

#include <string>

#include "arbopt/report.hpp"

namespace arbopt::report {

/// The best solution and the bound against time, over a strip that shows which method ran when.
std::string progress_section(const Result& result, Timeline timeline);

/// A tree decomposition of the model as it is written.
std::string structure_section(const Model& model);

}  // namespace arbopt::report
