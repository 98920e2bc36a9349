// From a model of factors and its observations to the network whose sum is asked for.
#pragma once

#include <span>
#include <vector>

#include "arbopt/model.hpp"
#include "encode/cut_domains.hpp"
#include "encode/encoding_options.hpp"
#include "sums/factor_network.hpp"

namespace arbopt {

/// The model's variables come first. The rest are helpers, for constraints and for sparse tables
/// on many variables; the model's determine them, so they change no sum. A table is still sparse
/// only if it is large and helpers would not make it smaller.
struct SumEncoding {
  FactorNetwork network;
  /// A representative has a factor that counts the values it stands for.
  CutDomains cut;

  /// From the network's variables and values to the model's.
  std::vector<std::vector<double>> lift(std::vector<std::vector<double>> marginals,
                                        std::size_t variables) const;
};

/// The representative of a `maximised` variable counts once. Throws Error, Stopped or
/// NetworkTooLarge.
SumEncoding encode_sum(const Model& model, std::span<const Observation> observations,
                       const EncodingOptions& limits, std::span<const int> maximised = {});

}  // namespace arbopt
