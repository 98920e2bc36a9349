#include "methods/cycles/separation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

namespace arbopt::cycles {
namespace {

constexpr float kLeastViolation = 0.03F;
constexpr int kCyclesPerSource = 8;
constexpr Work kHubWork = 500;  // for each edge
// Tolls. An edge whose reduced cost is used up lets a new cycle gain only at others' expense.
constexpr double kEdgeToll = 0.003;
constexpr double kUsedUpToll = 0.05;

// A literal's length is its value, and a violated cycle is shorter than 1. Seen from one of its
// spins, it is two paths shorter than 1/2 and a closing edge. Those paths use only the shorter
// literal of each edge, so one tree of shortest paths does the work of a search in the doubled
// graph.
class Separator {
 public:
  Separator(const SpinGraph& graph, Relaxation& relaxation, Effort& effort)
      : graph_(graph),
        relaxation_(relaxation),
        effort_(effort),
        labels_(graph.spin_count()),
        is_covered_(graph.spin_count()),
        places_(graph.spin_count(), kNowhere) {
    effort.spend_or_throw(Work{8} * (graph.edge_count() + graph.spin_count()));
    links_.reserve(graph.edge_count());
    for (int edge = 0; edge < graph.edge_count(); ++edge) {
      const double value = relaxation.value(edge);
      const double length = std::min(value, 1 - value);
      const double room = std::max(std::abs(relaxation.leaning(edge) - 0.5) - 0.5, 0.0);
      links_.push_back({static_cast<float>(length),
                        static_cast<float>(length + kEdgeToll + kUsedUpToll / (1 + 10 * room)),
                        value > 0.5 ? 1 : 0});
    }
  }

  std::size_t run(Work budget, Rng& rng) {
    // One search finds the cycles through the hub. The others then avoid it, and so stay local.
    limit_ = effort_.spent() + kHubWork * graph_.edge_count();
    search_from(graph_.hub(), graph_.edge_count());
    labels_[graph_.hub()].state = State::barred;
    std::vector<int> sources(graph_.spin_count());
    std::iota(sources.begin(), sources.end(), 0);
    rng.shuffle(sources);
    limit_ = effort_.spent() + budget;
    for (const int source : sources) {
      if (must_end()) break;
      if (!is_covered_[source] && source != graph_.hub()) search_from(source, kCyclesPerSource);
    }
    return added_;
  }

 private:
  static constexpr int kNowhere = -1;

  enum class State : std::uint8_t { unseen, queued, settled, barred };

  /// An edge's shorter literal.
  struct Link {
    float length;
    float toll;  ///< a little more, to prefer few edges, and those with weight to spare
    int sign;
  };
  struct Label {
    float toll = 0;
    float length = 0;
    int edge = kNowhere;  ///< to its parent
    int depth = 0;
    std::uint8_t parity = 0;
    State state = State::unseen;
  };
  /// A spin of a cycle, and the literal that leads to it.
  struct Stop {
    int spin;
    Literal literal;
  };

  bool must_end() const { return effort_.spent() > limit_ || relaxation_.is_full(); }

  void search_from(int source, int wanted) {
    labels_[source] = {};
    enqueue(source);
    while (!heap_.empty() && wanted > 0 && !must_end()) {
      std::ranges::pop_heap(heap_, std::greater());
      const auto spin = static_cast<int>(heap_.back() & 0xffffffff);
      heap_.pop_back();
      if (labels_[spin].state != State::settled) wanted -= settle(spin, wanted);
    }
    // A search from near the middle of this one would only repeat it.
    for (std::size_t rank = 0; rank < settled_.size() / 2; ++rank) {
      if (labels_[settled_[rank]].length <= kLeastViolation / 3) is_covered_[settled_[rank]] = true;
    }
    for (const int spin : settled_) labels_[spin].state = State::unseen;
    for (const std::uint64_t entry : heap_) labels_[entry & 0xffffffff].state = State::unseen;
    settled_.clear();
    heap_.clear();
  }

  /// Floats that are not negative are in the order of their bits.
  void enqueue(int spin) {
    labels_[spin].state = State::queued;
    heap_.push_back(std::uint64_t{std::bit_cast<std::uint32_t>(labels_[spin].toll)} << 32 | spin);
    std::ranges::push_heap(heap_, std::greater());
  }

  /// Returns the number of violated cycles that its edges close.
  int settle(int spin, int wanted) {
    effort_.spend_or_throw(50 + Work{6} * graph_.degree(spin));
    labels_[spin].state = State::settled;
    settled_.push_back(spin);
    const Label here = labels_[spin];
    constexpr float kLongest = 1 - kLeastViolation;
    int found = 0;
    for (const auto& [to, edge] : graph_.arcs(spin)) {
      Label& there = labels_[to];
      if (there.state == State::barred) continue;
      const Link& link = links_[edge];
      const auto parity = static_cast<std::uint8_t>(here.parity ^ link.sign);
      if (there.state != State::unseen) {
        const float closing = parity != there.parity ? link.length : 1 - link.length;
        if (here.length + closing + there.length < kLongest &&
            (there.state == State::settled || parity != there.parity)) {
          trace_cycle(spin, to, literal_of(edge, here.parity ^ there.parity ^ 1));
          add_chordless_pieces();
          if (++found == wanted || must_end()) break;
        }
        if (there.state == State::settled || there.toll <= here.toll + link.toll) continue;
      }
      if (2 * (here.length + link.length) >= kLongest) continue;
      there = {here.toll + link.toll, here.length + link.length, edge, here.depth + 1, parity};
      enqueue(to);
    }
    return found;
  }

  /// Goes down the tree from the last common ancestor to `from`, across to `to`, and up again.
  void trace_cycle(int from, int to, Literal closing) {
    cycle_.clear();
    way_up_.assign(1, {to, closing});
    while (from != to) {
      const bool is_down = labels_[from].depth > labels_[to].depth;
      int& spin = is_down ? from : to;
      const int edge = labels_[spin].edge;
      const Literal literal = literal_of(edge, links_[edge].sign);
      const int child = std::exchange(spin, graph_.other_end(edge, spin));
      (is_down ? cycle_ : way_up_).push_back({is_down ? child : spin, literal});
    }
    std::ranges::reverse(cycle_);
    cycle_.insert(cycle_.end(), way_up_.begin(), way_up_.end());
  }

  // A chord splits a cycle's inequality into two whose sum it is. The walk starts at the busiest
  // spin, whose edges it need not scan, and cuts off a piece at each chord that leads back.
  void add_chordless_pieces() {
    const auto degree = [&](const Stop& stop) { return graph_.degree(stop.spin); };
    std::ranges::rotate(cycle_, std::ranges::max_element(cycle_, {}, degree));
    path_.clear();
    for (Stop stop : cycle_) {
      is_covered_[stop.spin] = true;
      if (path_.size() >= 2) stop.literal = cut_off_pieces(stop, stop.spin == cycle_.back().spin);
      places_[stop.spin] = static_cast<int>(path_.size());
      path_.push_back(stop);
    }
    piece_.clear();
    shorten_path(0);
    add_piece_if_violated();
  }

  /// Returns the literal that then leads from the end of the path to the stop.
  Literal cut_off_pieces(Stop stop, bool is_last) {
    effort_.spend_or_throw(30 + Work{2} * graph_.degree(stop.spin));
    chords_.clear();
    for (const auto& [to, edge] : graph_.arcs(stop.spin)) {
      if (places_[to] >= (is_last ? 1 : 0) && to != path_.back().spin)
        chords_.emplace_back(places_[to], edge);
    }
    std::ranges::sort(chords_, std::greater());
    for (const auto& [place, edge] : chords_) {
      piece_.assign(1, stop.literal);
      shorten_path(place + 1);
      int parity = 0;
      for (const Literal literal : piece_) parity ^= sign_of(literal);
      stop.literal = literal_of(edge, parity);
      piece_.push_back(stop.literal ^ 1);
      add_piece_if_violated();
    }
    return stop.literal;
  }

  /// What it takes off goes to the piece.
  void shorten_path(int size) {
    for (; std::ssize(path_) > size; path_.pop_back()) {
      places_[path_.back().spin] = kNowhere;
      piece_.push_back(path_.back().literal);
    }
  }

  void add_piece_if_violated() {
    double length = 0;
    for (const Literal literal : piece_)
      length += std::abs(relaxation_.value(index_of(literal)) - sign_of(literal));
    if (length >= 1 - kLeastViolation / 10) return;
    relaxation_.add(piece_);
    ++added_;
  }

  const SpinGraph& graph_;
  Relaxation& relaxation_;
  Effort& effort_;
  Work limit_ = 0;
  std::vector<Link> links_;
  std::vector<Label> labels_;
  std::vector<bool> is_covered_;     ///< not worth a search of its own in this round
  std::vector<std::uint64_t> heap_;  ///< a toll and a spin
  std::vector<int> settled_;
  std::vector<Stop> cycle_;
  std::vector<Stop> way_up_;
  std::vector<Stop> path_;
  std::vector<int> places_;                  ///< of each spin on the path
  std::vector<std::pair<int, int>> chords_;  ///< a place and an edge
  std::vector<Literal> piece_;
  std::size_t added_ = 0;
};

}  // namespace

std::size_t add_violated_cycles(const SpinGraph& graph, Relaxation& relaxation, Work budget,
                                Rng& rng, Effort& effort) {
  return Separator(graph, relaxation, effort).run(budget, rng);
}

}  // namespace arbopt::cycles
