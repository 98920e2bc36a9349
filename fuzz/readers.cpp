// A libFuzzer target for each reader; ARBOPT_FUZZ_TARGET chooses one. Any bytes must give either an
// Error or a valid result, and a model must keep its worth when written and read again.
#include "formats/readers.hpp"

#include <cstdint>
#include <cstdlib>
#include <string_view>

#include "arbopt/evaluate.hpp"
#include "arbopt/io.hpp"

namespace {

using namespace arbopt;

constexpr std::size_t kMemoryLimit = 4 << 20;

void require(bool condition) {
  if (!condition) std::abort();
}

/// Of the assignment whose values rise by `step` from one variable to the next.
std::string worth(const Model& model, int step) {
  Assignment values;
  for (const Variable& variable : model.variables()) {
    values.push_back((values.size() + 1) * step % variable.size);
  }
  try {
    const std::optional<Objective> objective = evaluate(model, values);
    return objective ? objective->to_string() : "forbidden";
  } catch (const Error&) {
    return "overflow";
  }
}

void check_round_trip(const Model& model, Format format) {
  std::string text;
  try {
    text = format_model(model, format);
  } catch (const Error&) {
    return;  // the format cannot hold it
  }
  const Model back = parse_model(text, {format});
  require(back.variables().size() == model.variables().size());
  require(back.functions().size() == model.functions().size());
  if (back.entries() != model.entries()) return;  // logarithms are rounded
  for (const int step : {0, 1, 2}) require(worth(back, step) == worth(model, step));
}

void fuzz_model(std::string_view bytes, Format format) {
  Model model;
  try {
    model = parse_model(bytes, {.format = format, .memory_limit = kMemoryLimit});
  } catch (const Error&) {
    return;
  }
  if (model.variables().size() > 1000) return;  // too slow to be worth it
  for (const Format to : {Format::wcsp, Format::cfn, Format::uai, Format::lg}) {
    check_round_trip(model, to);
  }
}

void fuzz_side_file(std::string_view bytes, std::string_view target) {
  static const Model model = parse_model("{{p <9} {3 b [lo hi] c 2} {}}", {Format::cfn});
  const auto require_value = [](int variable, int value) {
    require(value >= 0 && value < model.variables().at(variable).size);
  };
  const auto read = [&](formats::Tokenizer& in) {
    if (target == "evidence") {
      for (const Observation seen : read_observations(in, model)) {
        require_value(seen.variable, seen.value);
      }
    } else if (target == "solution") {
      const Assignment values = read_assignment(in, model);
      for (int i = 0; i < 3; ++i) require_value(i, values.at(i));
    } else {
      for (const Partition& partition : read_partition_lines(in, model)) {
        for (const std::vector<int>& block : partition.blocks) {
          for (const int value : block) require_value(partition.variable, value);
        }
      }
    }
  };
  try {
    formats::tokenize_bytes(bytes, {.memory_limit = kMemoryLimit}, read);
  } catch (const Error&) {
    return;
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* chosen = std::getenv("ARBOPT_FUZZ_TARGET");
  const std::string_view target = chosen != nullptr ? chosen : "wcsp";
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  if (target == "evidence" || target == "solution" || target == "partition") {
    fuzz_side_file(bytes, target);
  } else {
    fuzz_model(bytes, target == "packed" ? Format::wcsp : format_named(target));
  }
  return 0;
}
