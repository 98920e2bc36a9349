// What the questions about sums share before their own work begins.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include "arbopt/sums.hpp"
#include "run/settings.hpp"
#include "run/watch.hpp"
#include "sums/encode_sum.hpp"

namespace arbopt {

/// As settings_for, but throws Error for each option that sums do not take. `question` is what
/// the user calls it.
Settings settings_for_question(const Model& model, const Options& options, const Tuning& tuning,
                               std::string_view question, bool takes_gap = false);

/// For a model of factors. Takes what the model and the network hold out of the settings' memory,
/// and puts the helpers first in a given order. Nothing if a limit stopped the run.
std::optional<SumEncoding> encode_for_question(const Model& model, Settings& settings,
                                               const Stopwatch& stopwatch,
                                               std::span<const int> maximised = {});

SumResult count(const Model& model, const Options& options, Counted counted, const Tuning& tuning);
SumResult marginals(const Model& model, const Options& options, const Tuning& tuning);

}  // namespace arbopt
