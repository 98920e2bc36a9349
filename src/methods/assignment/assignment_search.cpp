#include "methods/assignment/assignment_search.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <mutex>
#include <numeric>
#include <optional>
#include <utility>

#include "methods/assignment/board.hpp"
#include "methods/assignment/board_search.hpp"
#include "methods/assignment/columns.hpp"
#include "methods/assignment/differences.hpp"
#include "methods/assignment/tabu_search.hpp"
#include "run/shared_setup.hpp"
#include "simplify/conditioning.hpp"
#include "util/assertion.hpp"
#include "util/effort.hpp"
#include "util/random.hpp"

namespace arbopt {
namespace {

/// For each pair of cells: about as much as the root's bound takes.
constexpr double kFirstTabuWork = 10;
/// For the tables of all-differents, which are made before the turns, where no stop is heard.
constexpr double kMostTableBytes = 3e7;

/// Nothing if the search would not fit the memory. Throws Stopped.
std::optional<Columns> columns_within(double bytes, const Network& network, Cost upper_bound,
                                      Effort& effort) {
  const int rows = network.variable_count();
  if (BoardSearch::bytes(rows, std::ranges::max(network.sizes), 1) > bytes) return {};
  Columns columns = find_columns(network, upper_bound, effort);
  if (BoardSearch::bytes(rows, columns.count, 1) > bytes) return {};
  return columns;
}

/// What the workers share: a search on one board, and then on a finer one whenever the upper bound
/// has fallen too far for its scale.
class BoardSearches {
 public:
  /// Nothing if the network is not worth searching. Throws Stopped.
  using ColumnFinder = std::function<std::optional<Columns>(Cost upper_bound, Effort&)>;

  BoardSearches(const Network& network, Settings settings, ColumnFinder find)
      : network_(network), settings_(std::move(settings)), find_(std::move(find)) {}

  void work(Turn& turn) {
    const auto set_up = [&](std::optional<BoardSearch>& search) {
      unless_stopped([&] { make(search, turn); });
    };
    for (std::shared_ptr<Stage> stage;;) {
      stage = stage_after(stage);
      BoardSearch* search = stage->get(turn, set_up);
      if (search == nullptr || search->work(turn) != BoardSearch::End::too_coarse) return;
    }
  }

 private:
  using Stage = SharedSetup<BoardSearch>;

  std::shared_ptr<Stage> stage_after(const std::shared_ptr<Stage>& ended) {
    const std::lock_guard lock(mutex_);
    if (stage_ == ended) stage_ = std::make_shared<Stage>();
    return stage_;
  }

  // A good solution comes first, since the gap sets the temperature.
  void make(std::optional<BoardSearch>& search, Monitor& monitor) const {
    Effort effort(monitor);
    const std::optional<Columns> columns = find_(monitor.upper_bound(), effort);
    if (!columns) return;
    Board board(network_, *columns, monitor.upper_bound(), effort);
    const double work =
        kFirstTabuWork * settings_.tuning.assignment_tabu_effort * board.cells() * board.cells();
    TabuSearch(board, settings_.seed, settings_.tuning.isa)
        .run(static_cast<Work>(work), monitor, effort);
    search.emplace(std::move(board), settings_, effort);
  }

  const Network& network_;
  const Settings settings_;
  const ColumnFinder find_;
  std::mutex mutex_;
  std::shared_ptr<Stage> stage_;
};

void search_binary_network(const Network& network, const Settings& settings, Monitor& monitor) {
  BoardSearches searches(network, settings, [&](Cost upper_bound, Effort& effort) {
    std::optional<Columns> columns =
        columns_within(static_cast<double>(settings.memory_bytes), network, upper_bound, effort);
    if (columns) return columns;
    throw Error(
        "--bound assignment keeps a cost for every pair of values, and they do not fit the memory "
        "limit; use --method auto");
  });
  take_all_turns(
      Method::bb, [&](Turn& turn) { searches.work(turn); }, settings, monitor);
}

/// Most values are in columns, and these reach a good part of the rows.
bool is_like_an_assignment(const Columns& columns, const Network& network) {
  const double values = std::accumulate(network.sizes.begin(), network.sizes.end(), 0.0);
  return columns.coverage >= 0.6 &&
         columns.coverage * values >= 0.3 * network.variable_count() * columns.count;
}

/// Stands in for the upper bound: the sum of a middling entry of each function. A penalty above
/// that is likely to forbid.
Cost ordinary_cost(const Network& network) {
  Rng rng(1);
  Assignment sample(network.sizes.size());
  Cost total = network.constant;
  for (const CostFunction& function : network.functions) {
    std::array<Cost, 7> entries{};
    for (Cost& entry : entries) {
      for (const int variable : function.scope)
        sample[variable] = rng.below(network.sizes[variable]);
      entry = function.at(sample, network.sizes);
    }
    std::ranges::sort(entries);
    total = saturating_add(total, entries[2]);
  }
  return std::min(total + 1, network.top);
}

struct Allowance {
  Work left;
  bool spend(Work work) { return (left -= work) > 0; }
};

bool tables_suit(const Network& network, const Settings& settings) {
  const double rows = network.variable_count();
  const double values = std::accumulate(network.sizes.begin(), network.sizes.end(), 0.0);
  const auto tables = std::ranges::count(network.functions, 2, &CostFunction::arity);
  if (rows < 5 || values < rows * std::max(3.0, rows / 4) ||
      4 * static_cast<double>(tables) < rows * (rows - 1) || busiest_in_wide_functions(network)) {
    return false;
  }
  // Columns that are there take a few passes over the tables to find.
  Allowance allowance{static_cast<Work>(1e6 + 8 * values * values)};
  Effort effort(allowance);
  std::optional<Columns> columns;
  unless_stopped([&] {
    columns = columns_within(static_cast<double>(entrant_memory(settings)), network,
                             ordinary_cost(network), effort);
  });
  return columns && is_like_an_assignment(*columns, network);
}

}  // namespace

void assignment_search(const Network& network, const Settings& settings, Monitor& monitor) {
  const auto obstacle = [](const Network& part, Cost) { return busiest_in_wide_functions(part); };
  solve_by_conditioning(network, obstacle, search_binary_network, settings, monitor);
}

bool suits_assignment(const Contest& contest, const Settings& settings) {
  const Network& network = contest.network;
  if (network.constraints.empty()) return tables_suit(network, settings);
  // Without costs between the variables, the propagator's own bound is as good.
  const auto tables = std::ranges::count(network.functions, 2, &CostFunction::arity);
  if (2 * tables < network.variable_count()) return false;
  const auto tabulated = with_differences_as_tables(
      network, std::min(kMostTableBytes, static_cast<double>(entrant_memory(settings)) / 2));
  return tabulated && tables_suit(*tabulated, settings);
}

Worker enter_assignment(const Contest& contest, const Settings& settings) {
  const auto network = std::make_shared<const Network>(
      with_differences_as_tables(contest.network, kMostTableBytes).value_or(Network()));
  ARBOPT_ASSERT(network->sizes == contest.network.sizes);
  const auto find = [network, bytes = settings.memory_bytes](Cost upper_bound, Effort& effort) {
    std::optional<Columns> columns =
        columns_within(static_cast<double>(bytes), *network, upper_bound, effort);
    if (columns && !is_like_an_assignment(*columns, *network)) columns.reset();
    return columns;
  };
  const auto searches = std::make_shared<BoardSearches>(*network, settings, find);
  return [searches](Turn& turn) { searches->work(turn); };
}

}  // namespace arbopt
