#include "methods/semidefinite/expansion.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "methods/semidefinite/certificate.hpp"
#include "methods/semidefinite/rounding.hpp"
#include "methods/semidefinite/separation.hpp"

namespace arbopt {
namespace {

// The schedule of a node. The time of a search depends little on the exact values.
constexpr int kColdSteps = 40;
constexpr int kStepsPerRound = 8;
constexpr int kMostRounds = 200;
constexpr double kPatience = 4;       // rounds that the rest of the gap may seem to need
constexpr double kColdPatience = 15;  // at the root, whose cuts serve all nodes
constexpr int kClosingRounds = 7;
constexpr int kStepsPerClosingRound = 12;
constexpr float kFirstSoftening = 0.45F;
constexpr float kLaterSoftening = 0.8F;
/// What a certificate is expected to lose against the estimate, in units for each spin.
constexpr double kExpectedLoss = 0.0013;

class Expansion {
 public:
  Expansion(const SpinNode& node, const MergedForm& form, SpinWorkplace& place)
      : form_(form),
        place_(place),
        relaxation_(form, node.parent.get(), place.tuning, place.rng, place.effort),
        penalty_(static_cast<float>(place.tuning.semidefinite_penalty)),
        expected_loss_(kExpectedLoss * form.spins() * relaxation_.state().unit),
        last_loss_(expected_loss_),
        is_cold_(!node.parent),
        bound_(node.bound) {}
  ~Expansion() { place_.monitor.count(Counter::semidefinite_sweeps, relaxation_.sweeps()); }

  /// True if the node is closed.
  bool tighten() {
    relaxation_.improve(is_cold_ ? kColdSteps : kStepsPerRound, penalty_);
    round_vectors();
    cut_while_promising();
    if (is_closed() || try_to_close()) return true;
    round_vectors();
    prove_what_holds();
    return is_closed();
  }

  std::vector<SpinNode> children() {
    const auto [gone, kept] = branching_pair();
    relaxation_.renew_cuts({});
    const auto state = std::make_shared<const RelaxedState>(relaxation_.state());
    std::vector<SpinNode> children;
    for (const int sign : {1, -1}) {
      children.push_back({bound_, form_.merging(), state});
      merge(children.back().merging, gone, {kept, sign});
    }
    return children;
  }

 private:
  bool is_closed() const { return bound_ >= place_.monitor.upper_bound(); }
  Cost energy_to_beat() const { return form_.energy_below(place_.monitor.upper_bound()); }
  /// What the estimate lacks to close the node.
  double gap() const { return static_cast<double>(energy_to_beat()) - relaxation_.estimate(); }

  void cut_while_promising() {
    const int per_round = static_cast<int>(place_.tuning.semidefinite_cuts * form_.spins());
    const GramKernels& kernels = gram_kernels_for(place_.tuning.isa);
    double pace = 0;
    for (int round = 0; round < kMostRounds && !is_closed(); ++round) {
      if (is_cold_ && round % 4 == 0) prove_what_holds();
      const double before = relaxation_.estimate();
      const std::vector<OddCut>& known = relaxation_.state().cuts;
      const int room = kMostCutsPerSpin * form_.spins() - static_cast<int>(known.size());
      const std::vector<OddCut> cuts = violated_cuts(
          relaxation_.gram(), known, std::min(per_round, room), kernels, place_.rng, place_.effort);
      place_.monitor.count(Counter::triangles, cuts.size());
      relaxation_.renew_cuts(cuts);
      relaxation_.improve(kStepsPerRound, penalty_);
      if (is_cold_) round_vectors();

      // The estimate swings at first, so a fall does not mean that it has stalled.
      const double change = std::abs(relaxation_.estimate() - before);
      pace = round == 0 ? change : (pace + change) / 2;
      const double wanted = gap() + expected_loss_;
      const double patience = is_cold_ ? kColdPatience : kPatience;
      if (wanted < 0 || (round > 0 && wanted > patience * pace)) return;
    }
  }

  /// A certificate wants vectors that have come to rest. They do so sooner when the centre stays
  /// where it is, and the penalty softens.
  bool try_to_close() {
    if (gap() >= 0) return false;
    relaxation_.renew_cuts({});
    float penalty = kFirstSoftening * penalty_;
    for (int round = 0; round < kClosingRounds && gap() < 0; ++round, penalty *= kLaterSoftening) {
      relaxation_.improve(kStepsPerClosingRound, penalty);
      if (certificate().proves_above(energy_to_beat())) return true;
    }
    return false;
  }

  /// Tries energies ever further below the estimate.
  void prove_what_holds() {
    const double estimate = std::min(relaxation_.estimate(), static_cast<double>(energy_to_beat()));
    const auto known =
        static_cast<double>(std::max(form_.energy_below(bound_ + 1), form_.least_energy()));
    DualCertificate proof = certificate();
    for (double loss = std::max(last_loss_ / 2, expected_loss_); estimate - loss > known;
         loss *= 2) {
      const auto energy = static_cast<Cost>(estimate - loss);
      last_loss_ = loss;
      if (!proof.proves_above(energy)) continue;
      bound_ = std::max(bound_, form_.cost_from(energy + 1));
      return place_.raise_bound(bound_);
    }
    last_loss_ /= 2;
  }

  DualCertificate certificate() {
    const RelaxedState& state = relaxation_.state();
    return {form_, state.cuts, relaxation_.diagonal(), state.unit, place_.effort};
  }

  void round_vectors() {
    const double moves = place_.tuning.semidefinite_moves * form_.spins() * (is_cold_ ? 2 : 1);
    search_from(sides_of_hyperplane(relaxation_.state(), form_.spins(), place_.rng), form_,
                static_cast<int>(moves), place_.rng, place_.monitor, place_.effort);
  }

  /// Two spins that each have a large part in the energy, and whose vectors leave it open whether
  /// they agree.
  std::pair<int, int> branching_pair() {
    const GramMatrix gram = relaxation_.gram();
    std::vector<double> parts(form_.spins());
    std::pair pair(1, 0);
    double best = 0;
    for (int a = 0; a < form_.spins(); ++a) {
      for (int b = 0; const Cost coupling : form_.couplings_of(a))
        parts[a] += static_cast<double>(coupling) * gram.at(a, b++);
      for (int b = 0; b < a; ++b) {
        const double score = std::abs(parts[a] * parts[b]) * (1 - std::abs(gram.at(a, b)));
        if (score <= best) continue;
        best = score;
        pair = {a, b};
      }
      place_.effort.spend_or_throw(2 * form_.spins());
    }
    return pair;
  }

  const MergedForm& form_;
  SpinWorkplace& place_;
  VectorRelaxation relaxation_;
  const float penalty_;
  const double expected_loss_;
  double last_loss_;
  const bool is_cold_;
  Cost bound_;
};

}  // namespace

std::vector<SpinNode> expand(const SpinNode& node, SpinWorkplace& place) {
  place.monitor.count(Counter::nodes, 1);
  const MergedForm form(place.problem, node.merging, place.effort);
  if (form.cost_from(form.least_energy()) >= place.monitor.upper_bound()) return {};
  if (form.spins() == 1) {
    search_from({1}, form, 0, place.rng, place.monitor, place.effort);
    return {};
  }
  Expansion expansion(node, form, place);
  return expansion.tighten() ? std::vector<SpinNode>() : expansion.children();
}

}  // namespace arbopt
