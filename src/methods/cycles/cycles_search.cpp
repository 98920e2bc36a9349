#include "methods/cycles/cycles_search.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "methods/cycles/ledger.hpp"
#include "methods/cycles/node.hpp"
#include "methods/cycles/open_nodes.hpp"
#include "methods/cycles/rounding.hpp"
#include "methods/cycles/separation.hpp"
#include "run/fitting_workers.hpp"
#include "run/shared_setup.hpp"
#include "simplify/conditioning.hpp"

namespace arbopt {
namespace cycles {
namespace {

/// Judges from the rounds at one node whether more are worth their time.
class Progress {
 public:
  Progress(bool is_root, double least_gain) : is_root_(is_root), least_gain_(least_gain) {}

  /// Call it once a round.
  bool has_stalled(const Node& node, double gap) {
    constexpr double kNoGap = 0.05;  // a bound may converge to the very cost that it has to pass
    gap = std::min(gap + kNoGap, rounds_.empty() ? gap + kNoGap : rounds_.back().gap);
    rounds_.push_back({gap, node.relaxation.unit()});
    // Prices take longer to spread through a large graph, and the root's serve the whole tree.
    const std::size_t window = (is_root_ ? 10 : 2) + node.graph.spin_count() / 200;
    if (rounds_.size() <= window) return false;
    const Round& then = rounds_[rounds_.size() - 1 - window];
    // With weights of many sizes, the bound rests while the unit travels to the next size.
    const bool is_travelling = std::abs(std::log2(rounds_.back().unit / then.unit)) > 2;
    if (is_travelling && rounds_.size() < 20 * window) return false;
    return gap >= (1 - least_gain_) * then.gap;
  }

 private:
  struct Round {
    double gap;  ///< the least so far
    double unit;
  };

  bool is_root_;
  double least_gain_;
  std::vector<Round> rounds_;
};

struct SharedSearch {
  SharedSearch(SpinForm form, const Settings& given, std::size_t bytes, Effort& effort)
      : settings(given), room(bytes), ledger(std::move(form), effort), open(ledger) {}

  const Settings settings;
  const std::size_t room;  ///< for stored nodes
  std::atomic<std::size_t> stored_bytes = 0;
  std::atomic<int> workers = 0;
  Ledger ledger;
  OpenNodes open;
};

/// One worker.
class Explorer {
 public:
  Explorer(SharedSearch& search, Turn& turn)
      : search_(search),
        tuning_(search.settings.tuning),
        ledger_(search.ledger),
        turn_(turn),
        effort_(turn),
        rng_(search.settings.seed + search.workers++) {}

  /// False if it gave up for lack of memory.
  bool run() {
    unless_stopped([&] {
      while (!search_.open.is_exhausted() && has_room_) {
        if (std::optional<Branch> branch = search_.open.take()) {
          explore(*branch);
        } else if (!turn_.pass()) {
          return;
        }
      }
    });
    ledger_.publish(turn_);
    effort_.report();
    return has_room_;
  }

 private:
  /// Goes depth first while memory is short, and otherwise shares the children at once.
  void explore(Branch& taken) {
    std::vector<Branch> stack;
    expand(taken, stack, true);
    while (!stack.empty() && search_.stored_bytes > search_.room / 2) {
      has_room_ = search_.stored_bytes <= search_.room;
      if (!has_room_) return;
      Branch branch = std::move(stack.back());
      stack.pop_back();
      expand(branch, stack, false);
    }
    search_.open.replace(taken, stack);
  }

  /// Only a branch that `is_shared` is among the open nodes, and has a bound there.
  void expand(Branch& branch, std::vector<Branch>& children, bool is_shared) {
    effort_.spend_or_throw(200);
    if (branch.bound > ledger_.most_wanted(branch.part, turn_)) return;
    turn_.count(Counter::nodes, 1);
    Node node = node_of(branch);
    if (!tighten(node, branch, is_shared)) return;
    const int edge = node.branching_edge();
    const Literal likely = literal_of(edge, node.relaxation.value(edge) > 0.5 ? 1 : 0);
    const std::shared_ptr<const Node> parent = store(std::move(node));
    for (const Literal zero : {likely ^ 1, likely})
      children.push_back({branch.part, branch.bound, parent, zero});
  }

  Node node_of(const Branch& branch) {
    if (!branch.parent) return Node::root_of(ledger_.graph(branch.part));
    const SpinGraph& graph = branch.parent->graph;
    const auto& [first, second, weight] = graph.edges()[index_of(branch.zero)];
    Ties ties(graph.spin_count());
    ties.tie(first, second, sign_of(branch.zero));
    return branch.parent->contracted(std::move(ties), effort_);
  }

  std::shared_ptr<const Node> store(Node node) {
    const std::size_t bytes = node.bytes();
    search_.stored_bytes += bytes;
    return {new Node(std::move(node)), [&total = search_.stored_bytes, bytes](const Node* stored) {
              total -= bytes;
              delete stored;
            }};
  }

  /// Adds cycles and raises prices while the gap closes fast enough. False if it has closed.
  bool tighten(Node& node, Branch& branch, bool is_shared) {
    Progress progress(!branch.parent, tuning_.cycle_least_gain);
    while (node.graph.edge_count() > 0) {
      node.relaxation.ascend(node.graph, tuning_.cycle_sweeps, effort_);
      turn_.count(Counter::dual_steps, tuning_.cycle_sweeps);
      const Certificate proof = node.relaxation.certify(node.graph, effort_);
      const Cost bound = std::max(branch.bound, ledger_.rounded_up(proof.bound()));
      if (is_shared) search_.open.raise(branch, bound);
      branch.bound = bound;
      if (bound <= ledger_.most_wanted(branch.part, turn_)) look_for_solution(node, branch.part);
      exchange_with_monitor();
      const Cost most = ledger_.most_wanted(branch.part, turn_);
      if (bound > most) return false;
      if (progress.has_stalled(node, proof.distance_to(most))) return true;
      const Work budget = tuning_.cycle_separation_work * node.graph.edge_count();
      turn_.count(Counter::cycles,
                  add_violated_cycles(node.graph, node.relaxation, budget, rng_, effort_));
      contract_decided(node, proof, most);
    }
    ledger_.offer(branch.part, node.lift(Spins(node.graph.spin_count())), effort_);
    return false;
  }

  void look_for_solution(const Node& node, int part) {
    constexpr int kAnnealingSweeps = 100;
    const Work before = effort_.spent();
    if (static_cast<double>(rounding_work_) >=
        tuning_.cycle_rounding_share * static_cast<double>(before))
      return;
    Spins values = round_along_tree(node.graph, node.relaxation, effort_);
    ledger_.offer(part, node.lift(values), effort_);
    anneal(node.graph, values, kAnnealingSweeps, rng_, effort_);
    ledger_.offer(part, node.lift(values), effort_);
    rounding_work_ += effort_.spent() - before;
  }

  void contract_decided(Node& node, const Certificate& proof, Cost most) {
    constexpr double kWorthContracting = 0.97;
    effort_.spend_or_throw(Work{5} * node.graph.edge_count());
    Ties ties(node.graph.spin_count());
    for (int edge = 0; edge < node.graph.edge_count(); ++edge) {
      const auto& [first, second, weight] = node.graph.edges()[edge];
      if (proof.decides(edge, most)) ties.tie(first, second, proof.reduced_costs[edge] < 0 ? 1 : 0);
    }
    if (ties.class_count() < kWorthContracting * node.graph.spin_count())
      node = node.contracted(std::move(ties), effort_);
  }

  /// With many small parts, an exchange after every round would take most of the time.
  void exchange_with_monitor() {
    if (effort_.spent() < next_exchange_) return;
    next_exchange_ = effort_.spent() + 10 * ledger_.publishing_work();
    ledger_.adopt_solution(turn_, effort_);
    ledger_.publish(turn_);
  }

  SharedSearch& search_;
  const Tuning& tuning_;
  Ledger& ledger_;
  Turn& turn_;
  Effort effort_;
  Rng rng_;
  Work next_exchange_ = 0;
  Work rounding_work_ = 0;
  bool has_room_ = true;
};

/// What the graph, its reduction and the nodes that the workers are at take, at most.
std::size_t working_bytes(const Network& network, int threads) {
  const std::size_t edges = network.functions.size() + network.sizes.size();
  return edges * (250 + (250 + 3 * Relaxation::kCycleBytesPerEdge) * threads);
}

int workers_for(const Network& network, int threads, const Settings& settings) {
  return workers_that_fit(threads, settings.memory_bytes,
                          std::bind_front(working_bytes, std::cref(network)));
}

/// False if the memory was too little.
bool work_on(SharedSetup<SharedSearch>& shared, const Network& network, const Settings& settings,
             int threads, Turn& turn) {
  const std::size_t needed = working_bytes(network, threads);
  if (needed > settings.memory_bytes) return false;
  const auto set_up = [&](std::optional<SharedSearch>& made) {
    Effort effort(turn);
    std::optional<SpinForm> form = SpinForm::of(network, turn.upper_bound(), effort);
    if (!form) return;
    unless_stopped([&] {
      made.emplace(std::move(*form), settings, settings.memory_bytes - needed, effort);
      turn.count(Counter::persistent_variables, made->ledger.reduction().removed_spins());
    });
  };
  SharedSearch* search = shared.get(turn, set_up);
  return search == nullptr || Explorer(*search, turn).run();
}

void solve_spins(const Network& network, const Settings& settings, Monitor& monitor) {
  SharedSetup<SharedSearch> shared;
  const int workers = workers_for(network, settings.threads, settings);
  const auto work = [&](Turn& turn) {
    if (!work_on(shared, network, settings, workers, turn))
      throw PartsDoNotFit("the memory limit is too low for --bound cycles on this problem");
  };
  take_all_turns(Method::bb, with_at_most(workers, work), settings, monitor);
}

}  // namespace
}  // namespace cycles

void cycles_search(const Network& network, const Settings& settings, Monitor& monitor) {
  solve_by_conditioning(network, obstacle_to_spins, cycles::solve_spins, settings, monitor);
}

bool suits_cycles(const Contest& contest, const Settings& settings) {
  const Network& network = contest.network;
  const auto is_pair = [](const CostFunction& function) { return function.arity() == 2; };
  return is_nearly_spins(network) &&
         2 * std::ranges::count_if(network.functions, is_pair) <=
             std::ssize(network.sizes) * settings.tuning.cycle_most_degree &&
         cycles::working_bytes(network, 1) <= entrant_memory(settings);
}

Worker enter_cycles(const Contest& contest, const Settings& settings) {
  if (!is_made_of_spins(contest.network)) return nullptr;
  const auto shared = std::make_shared<SharedSetup<cycles::SharedSearch>>();
  const int workers = cycles::workers_for(contest.network, contest.threads, settings);
  return with_at_most(workers, [shared, contest, settings, workers](Turn& turn) {
    cycles::work_on(*shared, contest.network, settings, workers, turn);
  });
}

}  // namespace arbopt
