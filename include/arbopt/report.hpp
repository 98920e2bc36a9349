#pragma once

#include <optional>
#include <string>
#include <vector>

#include "arbopt/explain.hpp"
#include "arbopt/model.hpp"
#include "arbopt/options.hpp"
#include "arbopt/rank.hpp"
#include "arbopt/solve.hpp"
#include "arbopt/sums.hpp"

namespace arbopt {

/// How a run went. Give `record` every Progress of the run:
///
///     options.on_progress = [&](const Progress& progress) { timeline.record(progress); };
class Timeline {
 public:
  struct Moment {
    double seconds = 0;
    std::optional<double> objective;
    std::optional<double> bound;
    std::string method;
  };

  /// Keeps only changes. However long the run, a few thousand moments are left.
  void record(const Progress& progress);
  const std::vector<Moment>& moments() const { return moments_; }

 private:
  std::vector<Moment> moments_;
};

/// One HTML page that needs no other file and holds no script: the result, its progress, the costs
/// or the conflict, and a tree decomposition of the model.
std::string format_report(const Model& model, const Result& result, const Timeline& timeline,
                          const std::optional<Conflict>& conflict = {});
/// The same for a count or a sum, with a drawing of each marginal.
std::string format_report(const Model& model, const SumResult& result, const Timeline& timeline);
/// The same for a query of these variables.
std::string format_report(const Model& model, const QueryResult& result,
                          const std::vector<int>& variables, const Timeline& timeline);

/// The number that has this natural logarithm, in up to nine digits: "0.25", "3.1e-5000".
std::string format_exp(double logarithm);

/// The page for a Ranking with RankOptions::pareto: it plots the points that were listed. Their
/// assignments are not read.
std::string format_front_report(const Model& model, const Result& result,
                                const std::vector<Solution>& front);

}  // namespace arbopt
