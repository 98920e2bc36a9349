#include "methods/assignment/assignment_search.hpp"

namespace arbopt {

void assignment_search(const Network&, const Settings&, Monitor&) {
  throw Error("not written yet");
}
bool suits_assignment(const Contest&, const Settings&) { return false; }
Worker enter_assignment(const Contest&, const Settings&) { return {}; }

}  // namespace arbopt
