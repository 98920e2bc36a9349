#include "methods/cycles/cycles_search.hpp"

namespace arbopt {

void cycles_search(const Network&, const Settings&, Monitor&) { throw Error("not written yet"); }
bool suits_cycles(const Contest&, const Settings&) { return false; }
Worker enter_cycles(const Contest&, const Settings&) { return {}; }

}  // namespace arbopt
