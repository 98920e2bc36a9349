// What is done to a network before anything looks at its structure, so that how a problem was
// written down decides nothing. Variables and values keep their numbers.
#pragma once

#include <absl/functional/function_ref.h>

#include "network/network.hpp"
#include "plan/method_table.hpp"
#include "run/monitor.hpp"
#include "run/settings.hpp"

namespace arbopt {

/// Gives unary costs back to their variables, and breaks the symmetry of interchangeable values, as
/// far as the row and the settings allow. Then calls `solve`.
void in_normal_form(const MethodRow& row, const Network& network, Settings settings,
                    Monitor& monitor,
                    absl::FunctionRef<void(const Network&, const Settings&, Monitor&)> solve);

}  // namespace arbopt
