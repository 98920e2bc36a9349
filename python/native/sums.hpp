// The results of counts, marginals and queries, with all that their reports need.
#pragma once

#include <string>
#include <vector>

#include "arbopt/report.hpp"
#include "arbopt/sums.hpp"
#include "common.hpp"

namespace arbopt::python {

struct SumOutcome {
  SharedModel model;
  Timeline timeline;
  SumResult result;

  nb::tuple fields() const;
  /// All the probabilities in a row, as the bytes of doubles.
  nb::bytes marginals() const;
  void write_report(const std::string& path) const;
};

struct QueryOutcome {
  SharedModel model;
  Timeline timeline;
  std::vector<int> variables;
  QueryResult result;

  nb::tuple fields() const;
  void write_report(const std::string& path) const;
};

void bind_sums(nb::module_& module);

}  // namespace arbopt::python
