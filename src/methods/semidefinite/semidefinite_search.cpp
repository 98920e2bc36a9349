#include "methods/semidefinite/semidefinite_search.hpp"

namespace arbopt {

void semidefinite_search(const Network&, const Settings&, Monitor&) {
  throw Error("not written yet");
}
bool suits_semidefinite(const Contest&, const Settings&) { return false; }
Worker enter_semidefinite(const Contest&, const Settings&) { return {}; }

}  // namespace arbopt
