#include "model/encode.hpp"

#include "arbopt/evaluate.hpp"

namespace arbopt {

AnyEncoding encode(const Model& model, const Options& options) {
  if (std::ranges::any_of(model.functions(), [](const Function& f) { return !!f.constraint; })) {
    throw Error("constraints must be rewritten as tables before a model is encoded");
  }
  const Valuation valuation = options.valuation.value_or(default_valuation(model));
  if (valuation == Valuation::classical) return encode_classical(model, options);
  if (model.entries() != Entries::costs) {
    if (valuation == Valuation::probabilistic) return encode_probabilistic(model, options);
    if (valuation == Valuation::fuzzy) return encode_fuzzy(model, options);
    throw Error("a model of factors is probabilistic, fuzzy or classical");
  }
  if (valuation == Valuation::weighted) return encode_weighted(model, options);
  if (valuation == Valuation::possibilistic) return encode_possibilistic(model, options);
  if (valuation == Valuation::lexicographic) return encode_lexicographic(model, options);
  throw Error("a model of costs is weighted, possibilistic, lexicographic or classical");
}

}  // namespace arbopt
