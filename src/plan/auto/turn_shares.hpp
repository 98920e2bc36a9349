// How `auto` shares out the work among the methods that take turns. The faster a method's own bound
// is closing on the best solution, the larger its share. The most promising has 1, and none has 0,
// since a bound that has stalled may yet be the one that closes the gap. A favourite has more, and
// so has a search that foresees its end.
#pragma once

#include "run/tuning.hpp"
#include "run/turns.hpp"

namespace arbopt {

/// It refers to `tuning`.
SharePolicy shares_by_promise(const Tuning& tuning);

/// The same for the rest of `auto` and its rivals. Until a solution beats `top`, those that look
/// for one have a full share.
SharePolicy shares_among_rivals(Cost top, const Tuning& tuning);

}  // namespace arbopt
