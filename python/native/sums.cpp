#include "sums.hpp"

#include "arbopt/io.hpp"
#include "threads.hpp"

namespace arbopt::python {

nb::tuple SumOutcome::fields() const {
  return nb::make_tuple(text(name_of(result.status)), result.count, result.log_sum,
                        result.log_lower, result.log_upper, text(result.method),
                        text(result.reason), result.seconds, counters(result.stats));
}

nb::bytes SumOutcome::marginals() const {
  std::vector<double> all;
  for (const std::vector<double>& one : result.marginals) {
    all.insert(all.end(), one.begin(), one.end());
  }
  return nb::bytes(all.data(), all.size() * sizeof(double));
}

void SumOutcome::write_report(const std::string& path) const {
  without_gil([&] { write_file(path, format_report(model.get(), result, timeline)); });
}

nb::tuple QueryOutcome::fields() const {
  return nb::make_tuple(text(name_of(result.status)), number(result.objective),
                        number(result.bound), result.tolerance, result.query, text(result.method),
                        text(result.reason), result.seconds, counters(result.stats));
}

void QueryOutcome::write_report(const std::string& path) const {
  without_gil([&] { write_file(path, format_report(model.get(), result, variables, timeline)); });
}

void bind_sums(nb::module_& module) {
  nb::class_<SumOutcome>(module, "SumOutcome")
      .def("fields", &SumOutcome::fields)
      .def("marginals", &SumOutcome::marginals)
      .def("write_report", &SumOutcome::write_report);
  nb::class_<QueryOutcome>(module, "QueryOutcome")
      .def("fields", &QueryOutcome::fields)
      .def("write_report", &QueryOutcome::write_report);
}

}  // namespace arbopt::python
