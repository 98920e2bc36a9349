#include "plan/auto/turn_shares.hpp"

#include <algorithm>
#include <cmath>

namespace arbopt {
namespace {

/// What an entrant's bound has gained lately, as a part of its remaining gap.
double promise_of(const Record& record, Cost upper_bound, const Tuning& tuning) {
  if (record.history.empty() || record.has_left) return 0;
  const auto earlier = std::ranges::lower_bound(
      record.history, std::pair(record.work / tuning.promise_window, Cost{0}));
  const Cost before =
      earlier == record.history.begin() ? earlier->second : std::prev(earlier)->second;
  return static_cast<double>(record.bound - before) /
         static_cast<double>(std::max<Cost>(upper_bound - record.bound, 1));
}

/// For an entrant that has no bound to be judged by.
double share_for_solutions(const Record& own, Work total, double best_promise,
                           const Tuning& tuning) {
  // This is 1 just after it has improved the best solution, and halves as the total work doubles.
  const double freshness = static_cast<double>(own.last_solution_at) / static_cast<double>(total);
  // Where no proof is in sight, a good solution is all that the user will get.
  const double without_proof =
      total < tuning.settling_work ? 0 : std::pow(tuning.faint_promise / best_promise, 2);
  return std::clamp(std::max(tuning.fresh_share * freshness, without_proof),
                    tuning.least_local_share, 1.0);
}

double share_of(const Record& own, std::span<const Record> records, Cost upper_bound,
                const Tuning& tuning) {
  Work total = 1;
  Cost best_bound = 0;
  double best_promise = 1e-9;
  for (const Record& record : records) {
    total += record.work;
    if (!record.has_left) best_bound = std::max(best_bound, record.bound);
    best_promise = std::max(best_promise, promise_of(record, upper_bound, tuning));
  }
  if (!own.entrant->proves) return share_for_solutions(own, total, best_promise, tuning);
  const double standing = promise_of(own, upper_bound, tuning) / best_promise;
  const bool is_too_new_to_judge = own.history.size() < 3;
  if (is_too_new_to_judge || own.bound == best_bound)
    return std::max({tuning.leader_share, standing, own.entrant->least_share});
  // The square sends most of the work to a clear leader.
  return std::max(own.entrant->least_share, std::pow(standing, 2));
}

/// For the entrant that foresees the earliest end. It grows as that comes within reach.
double share_for_forecast(const Record& own, std::span<const Record> records,
                          const Tuning& tuning) {
  Work total = 1;
  for (const Record& record : records) {
    if (!record.has_left && record.work_left < own.work_left) return 0;
    total += record.work;
  }
  return std::min(tuning.forecast_reach * static_cast<double>(total) / (own.work_left + 1),
                  2 * tuning.favourite_share);
}

/// Where no bound has got ahead, the question is whether some solution exists, which suits core.
bool is_for_core(std::span<const Record> records) {
  const auto is_bounding = [](const Record& record) {
    return record.entrant->proves && record.has_bound && !record.has_left;
  };
  const auto core = std::ranges::find_if(records, [&](const Record& record) {
    return record.entrant->method == Method::core && is_bounding(record);
  });
  return core != records.end() && std::ranges::all_of(records, [&](const Record& other) {
           return !is_bounding(other) || other.bound == core->bound;
         });
}

double rival_share(const Record& own, std::span<const Record> records, Cost upper_bound,
                   const Tuning& tuning) {
  double share = share_of(own, records, upper_bound, tuning);
  if (own.has_bound && is_for_core(records))
    share = own.entrant->method == Method::core ? 1 : own.entrant->least_share;

  Work total = 1;
  Cost best_bound = 0;
  for (const Record& record : records) {
    total += record.work;
    if (!record.has_left) best_bound = std::max(best_bound, record.bound);
  }
  // A bound that lags far behind will hardly be the first to close the gap.
  constexpr double kTolerableLag = 3;
  const double lag = static_cast<double>(upper_bound - own.bound) /
                     static_cast<double>(std::max<Cost>(upper_bound - best_bound, 1));
  if (own.has_bound && lag > kTolerableLag) share *= std::max(kTolerableLag / lag, 0.2);

  // The longer a run takes, the more its solutions matter.
  const auto part_of = [](Work part, Work whole) {
    return std::min(1.0, static_cast<double>(part) / static_cast<double>(whole));
  };
  return std::max(
      {share, share_for_forecast(own, records, tuning),
       part_of(own.last_solution_at, total) * part_of(total, tuning.settling_work + 1)});
}

}  // namespace

SharePolicy shares_by_promise(const Tuning& tuning) {
  return [&tuning](const Record& own, std::span<const Record> records, Cost upper_bound) {
    return std::max(share_of(own, records, upper_bound, tuning),
                    share_for_forecast(own, records, tuning));
  };
}

SharePolicy shares_among_rivals(Cost top, const Tuning& tuning) {
  return [top, &tuning](const Record& own, std::span<const Record> records, Cost upper_bound) {
    if (own.entrant->proves) return rival_share(own, records, upper_bound, tuning);
    return upper_bound >= top ? 1 : share_of(own, records, upper_bound, tuning);
  };
}

}  // namespace arbopt
