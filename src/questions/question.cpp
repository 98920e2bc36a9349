#include "questions/question.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "network/footprint.hpp"
#include "plan/memory.hpp"
#include "plan/solve.hpp"

namespace arbopt {
namespace {

/// The program itself, as `solve` reckons it.
constexpr std::size_t kQuestionProgramBytes = 4 << 20;

}  // namespace

Settings settings_for_question(const Model& model, const Options& options, const Tuning& tuning,
                               std::string_view question, bool takes_gap) {
  const auto refuse_if = [&](bool is_set, std::string_view option) {
    if (is_set) throw Error(fmt::format("{} does not apply to {}; leave it out", option, question));
  };
  if (options.method != Method::automatic && options.method != Method::bucket) {
    throw Error(fmt::format("--method {} does not apply to {}; use auto or bucket",
                            name_of(options.method), question));
  }
  if (const Valuation own = default_valuation(model); options.valuation.value_or(own) != own) {
    refuse_if(true, fmt::format("--valuation {}", name_of(*options.valuation)));
  }
  refuse_if(options.bound.has_value(), "--bound");
  refuse_if(options.i_bound.has_value(), "--i-bound");
  refuse_if(options.branching.has_value(), "--branching");
  refuse_if(options.coarse.has_value(), "--coarse");
  refuse_if(!options.partitions.empty(), "--partition");
  refuse_if(options.precompute, "--precompute");
  refuse_if(!options.start.empty(), "--start");
  refuse_if(options.gap != 0 && !takes_gap, "--gap");
  refuse_if(options.tolerance != Options().tolerance, "--tolerance");

  Options eliminating = options;
  eliminating.method = Method::bucket;  // which takes an order
  Settings settings = settings_for(model, eliminating, tuning);
  settings.method = options.method;
  return settings;
}

std::optional<SumEncoding> encode_for_question(const Model& model, Settings& settings,
                                               const Stopwatch& stopwatch,
                                               std::span<const int> maximised) {
  const auto check_stop = [&] {
    if (stopwatch.seconds() >= settings.time_limit.value_or(HUGE_VAL)) throw Stopped();
    if (settings.interrupt != nullptr && settings.interrupt->load()) throw Stopped();
  };
  const ModelFootprint held = footprint_of(model);
  take_memory(settings, std::min(kQuestionProgramBytes, settings.memory_bytes / 8) +
                            held.structure + held.tables);
  try {
    SumEncoding encoding =
        encode_sum(model, settings.observations,
                   {.small_cells = static_cast<std::size_t>(settings.tuning.tabulated_cells),
                    .small_domain = settings.tuning.small_domain,
                    .memory_bytes = std::max(settings.memory_bytes, kQuestionProgramBytes),
                    .check_stop = check_stop},
                   maximised);
    std::size_t bytes = heap_bytes(encoding.network.sizes) + encoding.cut.footprint();
    for (const Factor& factor : encoding.network.functions) bytes += own_footprint(factor);
    take_memory(settings, bytes);
    if (const int listed = static_cast<int>(settings.order.size()); listed > 0) {
      settings.order.insert(settings.order.begin(), encoding.network.variable_count() - listed, 0);
      std::iota(settings.order.begin(), settings.order.end() - listed, listed);
    }
    return encoding;
  } catch (const Stopped&) {
    return {};
  } catch (const NetworkTooLarge&) {
    throw MemoryShortage(describe_shortage(settings, "encoding", held.structure / 2 + held.tables));
  }
}

}  // namespace arbopt
