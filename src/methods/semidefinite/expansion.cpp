#include "methods/semidefinite/expansion.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <memory>
#include <utility>

#include "methods/semidefinite/certificate.hpp"
#include "methods/semidefinite/knob.hpp"
#include "methods/semidefinite/rounding.hpp"
#include "methods/semidefinite/separation.hpp"

namespace arbopt {
namespace {

class Expansion {
 public:
  Expansion(const SpinNode& node, const MergedForm& form, SpinWorkplace& place)
      : form_(form),
        place_(place),
        kernels_(gram_kernels_for(place.tuning.isa)),
        relaxation_(form, kernels_, place.rng, place.effort),
        is_cold_(!node.start),
        bound_(node.bound) {
    if (node.start) {
      relaxation_.resume(node.start->state, node.start->merging);
    } else {
      relaxation_.start_afresh();
    }
  }
  ~Expansion() { place_.monitor.count(Counter::semidefinite_sweeps, relaxation_.sweeps()); }

  /// True if the node is closed.
  bool tighten() {
    const float penalty = KNOB(RHO, 0.25) * std::pow(form_.spins() / 90.0, KNOB(RHON, 0));
    relaxation_.improve(is_cold_ ? 40 : KNOB(FIRST, 10), penalty);
    double pace = 0;
    int failures = 0;
    const double room = KNOB(AIM, 0.1) * relaxation_.state().unit * form_.spins() / 90;
    for (int round = 0; round < KNOB(ROUNDS, 200); ++round) {
      const double before = relaxation_.estimate();
      if (round == 0 || is_cold_) round_vectors();
      if (is_cold_ && round % 3 == 0) prove_what_holds();
      if (is_closed()) return true;
      add_cuts();
      for (int i = 0; i < KNOB(INNER, 2); ++i) relaxation_.recentre(), relaxation_.improve(KNOB(STEPS, 8), penalty);
      const double gap = target() + room - relaxation_.estimate();
      const double gain = relaxation_.estimate() - before;
      pace = round == 0 ? gain : (pace + gain) / 2;
      if (gap < 2 * room && KNOB(SNAP, 1) && can_close_at_corner()) return true;
      const bool stalls = round >= KNOB(MINR, 1) && gap > pace * (is_cold_ ? KNOB(PAT0, 20) : KNOB(PAT, 4));
      if (gap < 0 || (stalls && gap < room)) {
        float soft = penalty * KNOB(CR, 0.5);
        if (KNOB(DROP, 1)) relaxation_.renew_cuts({});
        for (int i = 0; i < KNOB(CL, 8) && relaxation_.estimate() > target(); ++i) {
          if (i % static_cast<int>(KNOB(EVERY, 3)) == 0) relaxation_.recentre();
          relaxation_.improve(KNOB(CS, 12), soft);
          if (can_close()) return true;
          soft *= KNOB(SOFTEN, 0.85);
        }
        if (++failures > KNOB(FAILS, 1)) break;
      } else if (stalls) {
        break;
      }
    }
    round_vectors();
    prove_what_holds();
    return is_closed();
  }

  std::vector<SpinNode> children() {
    const auto [gone, kept] = branching_pair();
    const auto start = std::make_shared<Inheritance>(Inheritance{form_.merging(), relaxation_.state()});
    std::vector<SpinNode> children;
    for (const int sign : {1, -1}) {
      children.push_back({bound_, form_.merging(), start});
      merge(children.back().merging, gone, {kept, sign});
    }
    return children;
  }

 private:
  bool is_closed() const { return bound_ >= place_.monitor.upper_bound(); }
  Cost energy_to_beat() const { return form_.energy_below(place_.monitor.upper_bound()); }
  double target() const { return static_cast<double>(energy_to_beat()); }

  DualCertificate certificate() {
    const RelaxedState& state = relaxation_.state();
    return {form_, state.cuts, relaxation_.diagonal(), state.unit, place_.effort};
  }

  bool can_close() { return certificate().proves_above(energy_to_beat()); }

  bool can_close_at_corner() {
    const GramMatrix gram = relaxation_.gram();
    std::vector<int> signs = {1};
    for (int spin = 1; spin < form_.spins(); ++spin) {
      if (std::abs(gram.at(0, spin)) < KNOB(ALIGN, 0.8)) return false;
      signs.push_back(gram.at(0, spin) > 0 ? 1 : -1);
    }
    search_from(signs, form_, 0, place_.rng, place_.monitor, place_.effort);
    const RelaxedState& state = relaxation_.state();
    return DualCertificate::at_corner(form_, state.cuts, signs, state.unit, place_.effort).proves_above(energy_to_beat());
  }

  void prove_what_holds() {
    const double estimate = std::min(relaxation_.estimate(), target());
    const auto floor = static_cast<double>(std::max(form_.energy_below(bound_ + 1), form_.least_energy()));
    DualCertificate proof = certificate();
    for (double loss = std::max(loss_ / 2, 1e-4 * relaxation_.state().unit); estimate - loss > floor; loss *= 2) {
      const auto energy = static_cast<Cost>(estimate - loss);
      loss_ = loss;
      if (!proof.proves_above(energy)) continue;
      bound_ = std::max(bound_, form_.cost_from(energy + 1));
      return place_.raise_bound(bound_);
    }
  }

  void add_cuts() {
    const int most = KNOB(ADD, 4) * form_.spins();
    const std::vector<OddCut> cuts =
        violated_cuts(relaxation_.gram(), relaxation_.state().cuts, most, KNOB(LARGEST, 7), kernels_,
                      place_.rng, place_.effort);
    place_.monitor.count(Counter::triangles, cuts.size());
    relaxation_.renew_cuts(cuts);
  }

  void round_vectors() {
    search_from(sides_of_hyperplane(relaxation_.state(), form_.spins(), place_.rng), form_,
                (is_cold_ ? 5 : 1) * form_.spins(), place_.rng, place_.monitor, place_.effort);
  }

  /// Two spins that are under much force, and whose vectors leave it open whether they agree.
  std::pair<int, int> branching_pair() {
    const GramMatrix gram = relaxation_.gram();
    std::vector<float> forces;
    for (int a = 0; a < form_.spins(); ++a) {
      float f = std::abs(relaxation_.diagonal()[a]);
      const int mode = KNOB(BR, 6);
      if (mode == 1) f = 1;
      if (mode >= 2) {
        f = 0;
        for (int b = 0; b < form_.spins(); ++b) if (a != b) {
          const float c = std::abs(form_.couplings_of(a)[b]) / relaxation_.state().unit, x = gram.at(a, b);
          f += mode == 2 ? c : mode == 3 ? c * c : mode == 4 ? c * (1 - x * x) : mode == 5 ? x * x : -form_.couplings_of(a)[b] / relaxation_.state().unit * x;
        }
      }
      forces.push_back(std::pow(std::abs(f), KNOB(BP, 2)));
    }
    std::pair pair(1, 0);
    float best = 0;
    for (int a = 0; a < form_.spins(); ++a) {
      for (int b = 0; b < a; ++b) {
        const float score = forces[a] * forces[b] * (1 - std::abs(gram.at(a, b))) * (1 + KNOB(BE, 0) * std::abs(form_.couplings_of(a)[b]) / relaxation_.state().unit);
        if (score > best) std::tie(best, pair) = std::pair(score, std::pair(a, b));
      }
    }
    return pair;
  }

  const MergedForm& form_;
  SpinWorkplace& place_;
  const GramKernels& kernels_;
  VectorRelaxation relaxation_;
  const bool is_cold_;
  Cost bound_;
  double loss_ = 0.05 * relaxation_.state().unit;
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
