#include "rank/sweep_pass.hpp"

#include <absl/container/flat_hash_set.h>
#include <absl/hash/hash.h>

#include <algorithm>
#include <tuple>
#include <utility>

namespace arbopt {
namespace {

constexpr Work kWorkPerLayer = 300;
constexpr Work kWorkPerLabel = 40;

/// The distinct states of a layer, numbered as they come.
class SweepStates {
 public:
  SweepStates() : known_(0, Hash{this}, Equal{this}) {}
  SweepStates(const SweepStates&) = delete;
  SweepStates& operator=(const SweepStates&) = delete;

  void reset(std::vector<int> variables) {
    variables_ = std::move(variables);
    values_.clear();
    known_.clear();
  }
  const std::vector<int>& variables() const { return variables_; }

  int number_of(const Assignment& path) {
    const int fresh = static_cast<int>(known_.size());
    for (const int variable : variables_) values_.push_back(path[variable]);
    const auto [place, is_new] = known_.insert(fresh);
    if (!is_new) values_.resize(values_.size() - variables_.size());
    return *place;
  }
  std::span<const int> values_of(int state) const {
    return std::span(values_).subspan(state * variables_.size(), variables_.size());
  }

 private:
  struct Hash {
    const SweepStates* states;
    std::size_t operator()(int state) const {
      const std::span<const int> values = states->values_of(state);
      return absl::HashOf(absl::MakeConstSpan(values.data(), values.size()));
    }
  };
  struct Equal {
    const SweepStates* states;
    bool operator()(int a, int b) const {
      return std::ranges::equal(states->values_of(a), states->values_of(b));
    }
  };

  std::vector<int> variables_;
  std::vector<int> values_;
  absl::flat_hash_set<int, Hash, Equal> known_;
};

/// Variables are in the tree's numbers, and bounds in the scale of its regions.
class SweepPass {
 public:
  SweepPass(const Network& network, const MiniBucketBound& bound, SideCosts& side_costs,
            Monitor& monitor, Effort& effort)
      : network_(network),
        bound_(bound),
        tree_(bound.tree()),
        side_costs_(side_costs),
        monitor_(monitor),
        effort_(effort),
        last_reader_(tree_.variable_count()),
        path_(tree_.variable_count()),
        assignment_(tree_.variable_count()),
        totals_(side_costs.begin(tree_)),
        added_(totals_.size()) {
    for (int function = 0; function < tree_.shape.scopes.size(); ++function) {
      const std::span<const int> scope = tree_.shape.scopes[function];
      for (const int variable : scope)
        last_reader_[variable] = std::max(last_reader_[variable], scope.back());
    }
  }

  /// The memory for each unit of width, if every label had a child for each value.
  std::size_t bytes_per_label() const {
    std::vector<int> leaving(last_reader_.size());
    std::size_t largest = 0;
    std::size_t members = 0;
    for (int variable = 0; variable < tree_.variable_count(); ++variable) {
      ++leaving[std::max(variable, last_reader_[variable])];
      members = members + 1 - leaving[variable];
      const std::size_t child = 2 * sizeof(Label) + sizeof(Cost) * added_.size() + 4 * members;
      largest = std::max(largest, child * tree_.shape.sizes[variable]);
    }
    constexpr std::size_t kLayersAndSlack = 4;
    return kLayersAndSlack * largest + sizeof(Step) * (last_reader_.size() + 1);
  }

  void run(std::size_t width) {
    before_->number_of(path_);
    labels_ = {{.bound = bound_.root_bound()}};
    for (int variable = 0; variable < tree_.variable_count() && !labels_.empty(); ++variable) {
      effort_.spend_or_throw(kWorkPerLayer);
      extend(variable);
      drop_dominated();
      if (labels_.size() > width) narrow_to(width);
      std::vector<Step>& steps = trail_.emplace_back();
      steps.reserve(labels_.size());
      for (const Label& label : labels_) steps.push_back(label.step);
    }
    for (int label = 0; label < std::ssize(labels_); ++label) report(label);
    monitor_.report_bound(bound_.regions().unscaled(least_dropped_));
  }

 private:
  struct Step {
    int parent = 0;
    int value = 0;
  };
  /// Those of a layer are sorted by state and bound.
  struct Label {
    Cost bound = 0;
    Cost burden = 0;  ///< the sum of its side costs, which breaks ties
    int state = 0;
    int row = 0;  ///< in the totals
    Step step;
  };

  std::span<const Cost> totals_of(const Label& label) const {
    return std::span(totals_).subspan(label.row * added_.size(), added_.size());
  }

  void set(int variable, int value) {
    path_[variable] = assignment_[tree_.original[variable]] = value;
  }

  void extend(int variable) {
    std::vector<int> members = before_->variables();
    members.push_back(variable);
    std::erase_if(members, [&](int member) { return last_reader_[member] <= variable; });
    after_->reset(std::move(members));
    children_.clear();
    child_totals_.clear();
    regrets_.resize(tree_.shape.sizes[variable]);
    const Cost limit = bound_.regions().limit(monitor_.upper_bound());
    for (int first = 0, last = 0; first < std::ssize(labels_); first = last) {
      while (last < std::ssize(labels_) && labels_[last].state == labels_[first].state) ++last;
      const std::span<const int> values = before_->values_of(labels_[first].state);
      for (std::size_t i = 0; i < values.size(); ++i) set(before_->variables()[i], values[i]);
      effort_.spend_or_throw(bound_.regrets(variable, path_, regrets_.data()) + values.size());
      for (int value = 0; value < std::ssize(regrets_); ++value) {
        if (labels_[first].bound + regrets_[value] >= limit) continue;
        set(variable, value);
        add_children(variable, first, last, limit - regrets_[value]);
      }
    }
    monitor_.count(Counter::nodes, children_.size());
    std::swap(before_, after_);
    labels_.swap(children_);
    totals_.swap(child_totals_);
  }

  /// For the variable's value in the path, and those labels of one state that are below `limit`.
  void add_children(int variable, int first, int last, Cost limit) {
    const int original = tree_.original[variable];
    const int value = path_[variable];
    const int state = after_->number_of(path_);
    effort_.spend_or_throw(side_costs_.charge(original, assignment_, added_) + kWorkPerLabel +
                           2 * std::ssize(after_->variables()));
    for (int parent = first; parent < last && labels_[parent].bound < limit; ++parent) {
      effort_.spend_or_throw(kWorkPerLabel + 2 * std::ssize(added_));
      const std::span<const Cost> before = totals_of(labels_[parent]);
      const std::size_t start = child_totals_.size();
      Cost burden = 0;
      for (std::size_t i = 0; i < added_.size(); ++i) {
        child_totals_.push_back(std::clamp<Cost>(before[i] + added_[i], 0, kInfinite));
        burden = saturating_add(burden, child_totals_.back());
      }
      if (!side_costs_.admits(original, std::span(child_totals_).subspan(start))) {
        child_totals_.resize(start);
        continue;
      }
      children_.push_back({labels_[parent].bound + regrets_[value],
                           burden,
                           state,
                           static_cast<int>(children_.size()),
                           {parent, value}});
    }
  }

  void drop_dominated() {
    const auto in_order = [](const Label& a, const Label& b) {
      return std::tie(a.state, a.bound, a.burden, a.row) <
             std::tie(b.state, b.bound, b.burden, b.row);
    };
    if (!sort_unless_stopped(labels_.begin(), labels_.end(), effort_, in_order)) throw Stopped();
    auto kept = labels_.begin();
    auto first_of_state = kept;
    for (const Label& label : labels_) {
      if (first_of_state->state != label.state) first_of_state = kept;
      const auto rival = std::find_if(first_of_state, kept, [&](const Label& other) {
        return std::ranges::equal(totals_of(other), totals_of(label), std::less_equal());
      });
      effort_.spend_or_throw(3 * (rival - first_of_state));
      if (rival == kept) *kept++ = label;
    }
    labels_.erase(kept, labels_.end());
  }

  /// Bounds are compared in whole units, so that among ties the side costs decide.
  void narrow_to(std::size_t width) {
    effort_.spend_or_throw(kWorkPerLabel * std::ssize(labels_));
    const auto merit = [&](const Label& label) {
      return std::tuple(bound_.regions().unscaled(label.bound), label.burden, label.row);
    };
    std::vector<std::tuple<Cost, Cost, int>> merits(labels_.size());
    std::ranges::transform(labels_, merits.begin(), merit);
    std::ranges::nth_element(merits, merits.begin() + static_cast<std::ptrdiff_t>(width));
    std::erase_if(labels_, [&](const Label& label) {
      if (merit(label) < merits[width]) return false;
      least_dropped_ = std::min(least_dropped_, label.bound);
      return true;
    });
  }

  void report(int label) {
    effort_.spend_or_throw(kWorkPerLabel * (path_.size() + network_.functions.size()));
    for (int variable = tree_.variable_count() - 1; variable >= 0; --variable) {
      const Step step = trail_[variable][label];
      set(variable, step.value);
      label = step.parent;
    }
    monitor_.report_solution(assignment_, network_.cost_of(assignment_));
  }

  const Network& network_;
  const MiniBucketBound& bound_;
  const BucketTree& tree_;
  const SideCosts& side_costs_;
  Monitor& monitor_;
  Effort& effort_;
  std::vector<int> last_reader_;  ///< the last variable that shares a function with each
  Assignment path_;
  Assignment assignment_;  ///< the same in the network's numbers

  std::vector<Label> labels_, children_;
  std::vector<Cost> totals_, child_totals_;
  SweepStates one_, other_;
  SweepStates* before_ = &one_;
  SweepStates* after_ = &other_;
  std::vector<std::vector<Step>> trail_;
  std::vector<Cost> regrets_;
  std::vector<Cost> added_;
  Cost least_dropped_ = kInfinite;
};

}  // namespace

bool sweep_once(const Network& network, const MiniBucketBound& bound, SideCosts& side_costs,
                std::size_t width, std::size_t memory_bytes, Monitor& monitor, Effort& effort) {
  constexpr std::size_t kMostBytes = std::size_t{1} << 37;  // so that an int numbers the labels
  SweepPass pass(network, bound, side_costs, monitor, effort);
  const std::size_t widest = std::min(memory_bytes, kMostBytes) / pass.bytes_per_label();
  if (widest > 0) pass.run(std::min(width, widest));
  return width < widest;
}

}  // namespace arbopt
