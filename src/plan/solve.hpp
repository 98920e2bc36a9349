#pragma once

#include "arbopt/solve.hpp"
#include "model/encode.hpp"
#include "model/settings.hpp"

namespace arbopt {

class Stopwatch;

/// Checks the options against the model, and fills in their defaults. Throws Error.
Settings settings_for(const Model& model, const Options& options, const Tuning& tuning);

/// With the constraints in the form that the method takes; helper variables join the end of a given
/// order. Nothing if a limit stopped the run.
std::optional<AnyEncoding> encode_for_method(const Model& model, Settings& settings,
                                             const Stopwatch& stopwatch);
/// The result of a run that was so stopped.
Result stopped_early(const Model& model, const Settings& settings, const Stopwatch& stopwatch);

Result solve(const Model& model, const Options& options, const Tuning& tuning);

/// The middle of `solve`. The result has yet to be verified.
template <class Algebra>
Result solve_encoded(const Model& model, const BasicEncoding<Algebra>& encoding,
                     const Settings& settings, const Stopwatch& stopwatch);

/// Replaces the decoded objective by the evaluator's, after checking that the two agree.
void verify(const Model& model, const Settings& settings, Result& result);

}  // namespace arbopt
