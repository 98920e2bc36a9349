#include "methods/assignment/assignment_search.hpp"

#include <algorithm>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>

#include "methods/assignment/board.hpp"
#include "methods/assignment/board_search.hpp"
#include "methods/assignment/columns.hpp"
#include "methods/assignment/knob.hpp"
#include "methods/assignment/tabu_search.hpp"
#include "run/shared_setup.hpp"
#include "simplify/conditioning.hpp"
#include "util/effort.hpp"

namespace arbopt {
namespace {

/// Nothing if the search would not fit the memory. Throws Stopped.
std::optional<Columns> columns_within(double bytes, const Network& network, Cost upper_bound,
                                      Effort& effort) {
  const int rows = network.variable_count();
  if (BoardSearch::bytes(rows, std::ranges::max(network.sizes), 1) > bytes) return {};
  Columns columns = find_columns(network, upper_bound, effort);
  if (BoardSearch::bytes(rows, columns.count, 1) > bytes) return {};
  return columns;
}

/// A good solution comes first, since it sets the scale of the board and the first temperature.
void set_up_search(std::optional<BoardSearch>& search, const Network& network,
                   const Columns& columns, const Settings& settings, Monitor& monitor,
                   Effort& effort) {
  std::optional<Board> board;
  do {
    board.emplace(network, columns, monitor.upper_bound(), effort);
    TabuSearch tabu(*board, settings.seed);
    const Work work = KNOB(FIRST, 20) * board->cells() * board->cells();
    while (tabu.run(work, monitor, effort)) {
    }
  } while (board->is_coarse_for(monitor.upper_bound()));
  search.emplace(std::move(*board), settings, effort);
}

void search_binary_network(const Network& network, const Settings& settings, Monitor& monitor) {
  Effort effort(monitor);
  std::optional<BoardSearch> search;
  const auto set_up = [&] {
    const std::optional<Columns> columns = columns_within(
        static_cast<double>(settings.memory_bytes), network, monitor.upper_bound(), effort);
    if (!columns) {
      throw Error(
          "--bound assignment keeps a cost for every pair of values, and they do not fit the "
          "memory limit; use --method auto");
    }
    set_up_search(search, network, *columns, settings, monitor, effort);
  };
  if (!unless_stopped(set_up)) return;
  take_all_turns(
      Method::bb, [&](Turn& turn) { search->work(turn); }, settings, monitor);
}

/// Of the memory, under `auto`; as in the method table.
constexpr double kAssignmentMemoryShare = 0.1;

}  // namespace

void assignment_search(const Network& network, const Settings& settings, Monitor& monitor) {
  const auto obstacle = [](const Network& part, Cost) { return busiest_in_wide_functions(part); };
  solve_by_conditioning(network, obstacle, search_binary_network, settings, monitor);
}

bool suits_assignment(const Contest& contest, const Settings& settings) {
  const Network& network = contest.network;
  const double rows = network.variable_count();
  const double values = std::accumulate(network.sizes.begin(), network.sizes.end(), 0.0);
  const auto tables = std::ranges::count(network.functions, 2, &CostFunction::arity);
  if (rows < 5 || values < 3 * rows || 4 * static_cast<double>(tables) < rows * (rows - 1) ||
      busiest_in_wide_functions(network)) {
    return false;
  }
  Effort effort;
  const std::optional<Columns> columns =
      columns_within(kAssignmentMemoryShare * static_cast<double>(settings.memory_bytes), network,
                     network.top, effort);
  // Each column must reach a good part of the rows, and each row a good part of the columns.
  return columns && columns->coverage >= 0.6 &&
         columns->coverage * values >= 0.3 * rows * columns->count;
}

Worker enter_assignment(const Contest& contest, const Settings& settings) {
  const auto search = std::make_shared<SharedSetup<BoardSearch>>();
  return [search, &network = contest.network, settings](Turn& turn) {
    const auto set_up = [&](std::optional<BoardSearch>& made) {
      Effort effort(turn);
      unless_stopped([&] {
        if (const auto columns = columns_within(static_cast<double>(settings.memory_bytes), network,
                                                turn.upper_bound(), effort)) {
          set_up_search(made, network, *columns, settings, turn, effort);
        }
      });
    };
    if (BoardSearch* shared = search->get(turn, set_up)) shared->work(turn);
  };
}

}  // namespace arbopt
