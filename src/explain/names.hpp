// What people call the parts of a model. A part without a name goes by its index.
#pragma once

#include <string>

#include "arbopt/model.hpp"

namespace arbopt {

std::string variable_text(const Model& model, int variable);
std::string value_text(const Model& model, int variable, int value);

}  // namespace arbopt
