// arbopt._core is the library by indices and units. Names, labels and the conversion of numbers are
// the business of the Python package, and python/arbopt/_core.pyi gives the types of all this.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "arbopt/evaluate.hpp"
#include "arbopt/model.hpp"

namespace arbopt::python {

namespace nb = nanobind;

/// A Decomposition as Python passes it.
using BagsAndParents = std::pair<std::vector<std::vector<int>>, std::vector<int>>;

/// Copies on write, so that a run or a result keeps the model it began with, whatever Python code
/// does meanwhile. Used only while the GIL is held.
class SharedModel {
 public:
  explicit SharedModel(Model model) : model_(std::make_shared<Model>(std::move(model))) {}

  const Model& get() const { return *model_; }
  Model& edit() {
    if (model_.use_count() > 1) model_ = std::make_shared<Model>(*model_);
    return *model_;
  }

 private:
  std::shared_ptr<Model> model_;
};

/// Names and messages from files need not be UTF-8.
inline nb::str text(std::string_view bytes) {
  return nb::steal<nb::str>(
      PyUnicode_DecodeUTF8(bytes.data(), std::ssize(bytes), "backslashreplace"));
}

inline nb::dict counters(const std::map<std::string, std::uint64_t>& stats) {
  nb::dict all;
  for (const auto& [name, count] : stats) all[name.c_str()] = count;
  return all;
}

/// None, an int, a float if there are decimals, or a tuple of these for several levels.
nb::object number(const std::optional<Objective>& objective);

void bind_model(nb::module_& module);

}  // namespace arbopt::python
