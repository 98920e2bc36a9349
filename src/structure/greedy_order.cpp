#include "structure/greedy_order.hpp"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <cstdint>
#include <queue>
#include <utility>

namespace arbopt {
namespace {

/// A bit matrix for a small graph, and a hash set for a large one.
class EdgeSet {
 public:
  explicit EdgeSet(const Lists& graph) : count_(graph.size()) {
    if (is_matrix()) {
      matrix_.resize(count_ * count_ / 64 + 1);
    } else {
      hashed_.reserve(graph.item_count());
    }
  }

  bool contains(int a, int b) const {
    if (!is_matrix()) return hashed_.contains(key(std::min(a, b), std::max(a, b)));
    return (matrix_[key(a, b) / 64] >> key(a, b) % 64 & 1) != 0;
  }

  void insert(int a, int b) {
    if (!is_matrix()) {
      hashed_.insert(key(std::min(a, b), std::max(a, b)));
      return;
    }
    for (const std::uint64_t bit : {key(a, b), key(b, a)}) matrix_[bit / 64] |= 1ULL << bit % 64;
  }

  Work lookup_work() const { return is_matrix() ? 4 : 40; }

 private:
  bool is_matrix() const { return count_ <= 8192; }
  std::uint64_t key(int a, int b) const { return a * count_ + b; }

  std::uint64_t count_;
  std::vector<std::uint64_t> matrix_;
  absl::flat_hash_set<std::uint64_t> hashed_;
};

class GreedyElimination {
 public:
  GreedyElimination(const Lists& graph, std::span<const double> bits, const GreedyRule& rule,
                    Rng& random, Effort& effort)
      : graph_(graph),
        bits_(bits),
        rule_(rule),
        random_(random),
        effort_(effort),
        last_work_(effort.spent() + rule.work_limit),
        edges_(graph),
        vertices_(graph.size()) {}

  std::vector<int> run(const std::vector<bool>& postponed) {
    std::vector<int> order;
    if (!load()) return order;
    while (may_continue()) {
      for (const int vertex : changed_) {
        if (!postponed[vertex]) enqueue(vertex);
      }
      changed_.clear();
      const int vertex = pop_cheapest();
      if (vertex < 0 || vertices_[vertex].table_bits > rule_.bit_limit) break;
      order.push_back(vertex);
      eliminate(vertex);
    }
    return order;
  }

 private:
  struct Vertex {
    std::vector<int> neighbours;  // may still list some that are gone
    std::int64_t fill = 0;
    double table_bits = 0;
    float queued_score = -1;
    float luck = 0;
    int degree = 0;
    bool is_gone = false;
    bool is_changed = false;
  };
  using Entry = std::pair<float, int>;

  bool may_continue() const { return !effort_.stopped() && effort_.spent() < last_work_; }

  bool load() {
    for (int a = 0; a < graph_.size() && may_continue(); ++a) {
      Vertex& vertex = vertices_[a];
      vertex.neighbours.assign(graph_[a].begin(), graph_[a].end());
      vertex.degree = static_cast<int>(graph_[a].size());
      vertex.fill = std::int64_t{vertex.degree} * (vertex.degree - 1) / 2;
      vertex.luck = static_cast<float>(random_.fraction() * (rule_.noise + 0.01));
      vertex.table_bits = bits_[a];
      for (const int b : graph_[a]) {
        vertex.table_bits += bits_[b];
        if (a < b) edges_.insert(a, b);
      }
      touch(a);
      effort_.spend(60 + vertex.degree * edges_.lookup_work());
    }
    for (int a = 0; rule_.counts_fill && a < graph_.size() && may_continue(); ++a) {
      for (const int b : graph_[a]) {
        if (a < b) close_triangles(a, b);
      }
    }
    return may_continue();
  }

  void touch(int vertex) {
    if (!std::exchange(vertices_[vertex].is_changed, true)) changed_.push_back(vertex);
  }

  float score(const Vertex& vertex) const {
    if (!rule_.counts_fill) return static_cast<float>(vertex.table_bits + 1 + vertex.luck);
    if (vertex.fill == 0) return 0;
    return static_cast<float>(static_cast<double>(vertex.fill) + vertex.luck +
                              rule_.size_weight * vertex.table_bits);
  }

  // A score that has risen keeps its old entry, and is put right when that comes to the top.
  void enqueue(int index) {
    Vertex& vertex = vertices_[index];
    vertex.is_changed = false;
    const float now = score(vertex);
    if (vertex.is_gone || (vertex.queued_score >= 0 && vertex.queued_score <= now)) return;
    vertex.queued_score = now;
    queue_.emplace(now, index);
    effort_.spend(25 * edges_.lookup_work());
  }

  int pop_cheapest() {
    while (!queue_.empty()) {
      const auto [queued_score, index] = queue_.top();
      queue_.pop();
      Vertex& vertex = vertices_[index];
      if (vertex.is_gone || queued_score != vertex.queued_score) continue;
      if (queued_score == score(vertex)) return index;
      vertex.queued_score = -1;
      enqueue(index);
    }
    return -1;
  }

  const std::vector<int>& live_neighbours(int index) {
    Vertex& vertex = vertices_[index];
    if (vertex.neighbours.size() != vertex.degree) {
      std::erase_if(vertex.neighbours, [&](int other) { return vertices_[other].is_gone; });
    }
    return vertex.neighbours;
  }

  /// Takes the edge between two vertices off the fill of their common neighbours, and counts them.
  int close_triangles(int a, int b) {
    if (vertices_[a].degree > vertices_[b].degree) std::swap(a, b);
    int common = 0;
    for (const int other : live_neighbours(a)) {
      if (!edges_.contains(b, other)) continue;
      ++common;
      --vertices_[other].fill;
      touch(other);
    }
    effort_.spend(vertices_[a].degree * edges_.lookup_work());
    return common;
  }

  void join(int a, int b) {
    const int common = rule_.counts_fill ? close_triangles(a, b) : 0;
    edges_.insert(a, b);
    for (const auto& [from, to] : {std::pair(a, b), std::pair(b, a)}) {
      Vertex& vertex = vertices_[from];
      vertex.fill += vertex.degree++ - common;
      vertex.table_bits += bits_[to];
      vertex.neighbours.push_back(to);
    }
    effort_.spend(10 * edges_.lookup_work());
  }

  void eliminate(int index) {
    const std::vector<int>& clique = live_neighbours(index);
    const int size = static_cast<int>(clique.size());
    for (int i = 0; i < size && !(rule_.counts_fill && vertices_[index].fill == 0); ++i) {
      if (!may_continue()) return;  // a hub takes cubic work, and the order ends with it anyway
      for (int j = 0; j < i; ++j) {
        if (!edges_.contains(clique[i], clique[j])) join(clique[i], clique[j]);
      }
      effort_.spend(i * edges_.lookup_work());
    }
    vertices_[index].is_gone = true;
    for (const int other : clique) {
      Vertex& neighbour = vertices_[other];
      neighbour.fill -= neighbour.degree-- - size;
      neighbour.table_bits -= bits_[index];
      touch(other);
    }
  }

  const Lists& graph_;
  std::span<const double> bits_;
  const GreedyRule& rule_;
  Rng& random_;
  Effort& effort_;
  Work last_work_;
  EdgeSet edges_;
  std::vector<Vertex> vertices_;
  std::vector<int> changed_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue_;
};

}  // namespace

std::vector<int> greedy_prefix(const Lists& graph, std::span<const double> bits,
                               const std::vector<bool>& postponed, const GreedyRule& rule,
                               Rng& random, Effort& effort) {
  return GreedyElimination(graph, bits, rule, random, effort).run(postponed);
}

}  // namespace arbopt
