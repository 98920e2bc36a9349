#include "plan/rank/batch.hpp"

#include <functional>

#include "methods/bb/enumerate.hpp"
#include "methods/bb/forward_checking.hpp"
#include "methods/best_first/best_first.hpp"
#include "methods/best_first/table_guide.hpp"
#include "plan/leading_levels.hpp"
#include "plan/side_monitor.hpp"
#include "plan/thresholds.hpp"

namespace arbopt {
namespace {

constexpr Work kIntervalGrowth = 3;
/// The main search does this many times the work that each helper gets.
constexpr Work kSearchShare = 3;

/// Lets a function of the work done so far decide whether a search goes on.
template <class Value, class OuterValue = Value>
class Overseer final : public SideMonitor<Value, OuterValue> {
 public:
  Overseer(BasicMonitor<OuterValue>& outer, Value top, Assignment hint,
           std::function<bool(Work)> may_go_on)
      : SideMonitor<Value, OuterValue>(outer),
        top_(top),
        hint_(std::move(hint)),
        may_go_on_(std::move(may_go_on)) {}

  Value upper_bound() const override { return top_; }
  Assignment best_solution() const override { return hint_; }
  void report_solution(const Assignment& /*solution*/, Value /*cost*/) override {}
  void report_bound(Value /*bound*/) override {}
  bool spend(Work work) override {
    return SideMonitor<Value, OuterValue>::spend(work) && may_go_on_(spent_ += work);
  }

 private:
  Value top_;
  Assignment hint_;
  std::function<bool(Work)> may_go_on_;
  Work spent_ = 0;
};

/// Collects from a sum that stands in for another algebra; `translate` carries ceilings over.
template <class Algebra>
class StandIn final : public Collector<Cost> {
 public:
  using Value = typename Algebra::Value;

  StandIn(const BasicNetwork<Algebra>& network, Collector<Value>& outer,
          std::function<Cost(const Value&)> translate)
      : network_(network), outer_(outer), translate_(std::move(translate)) {}

  // A stand-in cannot tell which extension of the kept variables is best, so it keeps them all.
  const std::vector<bool>& kept() const override { return all_; }
  Cost ceiling() const override { return translate_(outer_.ceiling()); }
  Cost ceiling_for(const Assignment& /*assignment*/) override { return ceiling(); }
  void add(const Assignment& solution, const Cost& /*cost*/) override {
    outer_.add(solution, network_.cost_of(solution));
  }

 private:
  const BasicNetwork<Algebra>& network_;
  Collector<Value>& outer_;
  std::function<Cost(const Value&)> translate_;
  std::vector<bool> all_ = std::vector<bool>(network_.sizes.size(), true);
};

bool propagate(const Network& network, const Settings& settings, Collector<Cost>& collector,
               Monitor& monitor) {
  return enumerate_by_propagation(network, settings, collector, monitor);
}

// When the ceiling falls, the cut no longer forbids enough, and the search starts again.
bool propagate(const BasicNetwork<MaxAlgebra>& network, const Settings& settings,
               Collector<Cost>& collector, Monitor& monitor) {
  while (true) {
    const Cost cut = collector.ceiling();
    StandIn stand_in(network, collector, [cut](Cost ceiling) { return ceiling < cut ? 0 : 1; });
    if (!monitor.spend(0) || !propagate(cut_at(network, cut), settings, stand_in, monitor)) {
      return false;
    }
    if (collector.ceiling() == cut) return true;
  }
}

bool propagate(const BasicNetwork<LexAlgebra>& network, const Settings& settings,
               Collector<LexAlgebra::Value>& collector, BasicMonitor<LexAlgebra::Value>& monitor) {
  const LeadingLevels leading(network);
  StandIn stand_in(network, collector,
                   [&](const auto& ceiling) { return leading.ceiling_for(ceiling); });
  Overseer<Cost, LexAlgebra::Value> side(monitor, leading.network().top, monitor.best_solution(),
                                         [](Work) { return true; });
  return propagate(leading.network(), settings, stand_in, side);
}

template <class Algebra>
class Race {
 public:
  using Value = typename Algebra::Value;

  Race(const BasicNetwork<Algebra>& network, const Settings& settings,
       const std::optional<SearchOrder>& order, Shortlist<Value>& shortlist,
       BasicMonitor<Value>& monitor)
      : network_(network),
        settings_(settings),
        order_(order),
        shortlist_(shortlist),
        monitor_(monitor) {
    settings_.threads = 1;
    if (order) settings_.memory_bytes /= 2;
  }

  std::optional<Method> run(const Assignment& hint) {
    Overseer<Value> overseer(monitor_, network_.top, hint, [&](Work spent) {
      if (order_ && !winner_ && spent >= next_turn_) let_helpers_try(spent);
      return !winner_;
    });
    const bool finished = main_search_propagates()
                              ? propagate(network_, settings_, shortlist_, overseer)
                              : check_forward(overseer);
    return finished && !winner_ ? Method::bb : winner_;
  }

 private:
  static constexpr bool kIsSum = std::is_same_v<Algebra, SumAlgebra>;

  bool main_search_propagates() const {
    return kIsSum || (settings_.method == Method::automatic &&
                      std::ranges::count(shortlist_.kept(), false) == 0);
  }

  bool check_forward(BasicMonitor<Value>& monitor) {
    if constexpr (!kIsSum) return enumerate_by_forward_checking(network_, shortlist_, monitor);
    return false;
  }

  void let_helpers_try(Work spent) {
    next_turn_ = spent * kIntervalGrowth;
    const Work budget = spent / kSearchShare;
    if (try_tables(budget)) {
      winner_ = Method::best_first;
    } else if (std::is_same_v<Algebra, LexAlgebra> && main_search_propagates()) {
      // The leading levels are blind to all that follows them.
      Overseer<Value> limited(monitor_, network_.top, {}, [=](Work work) { return work < budget; });
      if (check_forward(limited)) winner_ = Method::bb;
    }
  }

  bool try_tables(Work budget) {
    bool is_sure_to_finish = false;
    Overseer<Value> limited(monitor_, network_.top, {},
                            [&](Work spent) { return is_sure_to_finish || spent < budget; });
    // What the main search has put on the shortlist may not be the best of its kind yet.
    const auto is_known = [&](const Assignment& a) { return shortlist_.ceiling_for(a) == Value{}; };
    try {
      Meter meter(limited);
      const TableFit fit = fit_tables(hypergraph_of(network_), order_->elimination,
                                      cell_bytes_below(shortlist_.ceiling(), settings_.tuning),
                                      static_cast<double>(settings_.memory_bytes) / 2,
                                      static_cast<double>(budget) / 2, meter);
      is_sure_to_finish = fit.is_exact && !order_->repeats;
      BestFirstSearch<Algebra> search(network_, {*order_, fit.limit, true}, shortlist_.ceiling(),
                                      is_known, settings_, limited);
      while (const auto cost = search.next(shortlist_.ceiling())) {
        shortlist_.add(search.assignment(), *cost);
      }
      return true;
    } catch (const Stopped&) {
      return false;
    } catch (const OutOfRoom&) {
      return false;
    }
  }

  const BasicNetwork<Algebra>& network_;
  Settings settings_;
  const std::optional<SearchOrder>& order_;
  Shortlist<Value>& shortlist_;
  BasicMonitor<Value>& monitor_;
  Work next_turn_ = settings_.tuning.cheap_tables / kSearchShare;
  std::optional<Method> winner_;  ///< a helper that has finished
};

}  // namespace

template <class Algebra>
std::optional<Method> fill_shortlist(const BasicNetwork<Algebra>& network, const Settings& settings,
                                     const Assignment& hint,
                                     const std::optional<SearchOrder>& order,
                                     Shortlist<typename Algebra::Value>& shortlist,
                                     BasicMonitor<typename Algebra::Value>& monitor) {
  return Race<Algebra>(network, settings, order, shortlist, monitor).run(hint);
}

#define ARBOPT_BATCH(A)                                           \
  template std::optional<Method> fill_shortlist(                  \
      const BasicNetwork<A>&, const Settings&, const Assignment&, \
      const std::optional<SearchOrder>&, Shortlist<A::Value>&, BasicMonitor<A::Value>&);
ARBOPT_BATCH(SumAlgebra)
ARBOPT_BATCH(MaxAlgebra)
ARBOPT_BATCH(LexAlgebra)

}  // namespace arbopt
