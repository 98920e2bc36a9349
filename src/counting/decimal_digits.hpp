#pragma once

#include <string>

#include "counting/natural.hpp"

namespace arbopt {

/// It takes quadratic time, as Boost's conversion does, but can be stopped. Throws Stopped.
std::string decimal_digits(const Natural& number, Effort& effort);

}  // namespace arbopt
