#include "methods/semidefinite/separation.hpp"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

namespace arbopt {
namespace {

constexpr float kLeastViolation = 0.015F;
constexpr double kTrialsPerCut = 0.6;
constexpr double kGrowthChance = 0.3;  // of a pentagon; a triangle always grows

class Separator {
 public:
  Separator(const GramMatrix& gram, const GramKernels& kernels, Effort& effort)
      : gram_(gram), kernels_(kernels), effort_(effort) {}

  /// Some pair of a violated triangle has a signed product below -1/3.
  void try_triangles() {
    for (int a = 0; a < gram_.spins; ++a) {
      for (int b = 0; b < a; ++b) {
        const float product = gram_.at(a, b);
        if (std::abs(product) < 1.0F / 3) continue;
        place(0, {a, 1});
        place(1, {b, product > 0 ? -1 : 1});
        size_ = 2;
        const float sum = add_best() - std::abs(product);
        offer(sum);
      }
    }
  }

  void try_near(const OddCut& cut, bool grows, Rng& rng) {
    for (size_ = 0; size_ < cut.size(); ++size_) place(size_, cut[size_]);
    if (grows) {
      const int spin = rng.below(gram_.spins);
      if (is_member(spin)) return;
      place(size_, {spin, pull_on(spin) > 0 ? -1 : 1});
      ++size_;
      add_best();
    }
    // Each member in turn makes way for the best, until a whole turn has changed none.
    for (int unchanged = 1, tries = 0; unchanged < size_ && tries < 3 * size_; ++tries) {
      const int index = tries % (size_ - 1);
      const SignedSpin gone = members_[index];
      place(index, members_[--size_]);
      add_best();
      unchanged = members_[size_ - 1].spin == gone.spin ? unchanged + 1 : 1;
    }
    float sum = 0;
    for (int a = 0; a < size_; ++a) {
      for (int b = 0; b < a; ++b)
        sum += rows_[a].sign * rows_[b].sign * gram_.at(members_[a].spin, members_[b].spin);
    }
    offer(sum);
  }

  std::vector<OddCut> best(std::span<const OddCut> known, int most) {
    absl::flat_hash_set<std::uint64_t> seen(known.size() + found_.size());
    for (const OddCut& cut : known) seen.insert(cut.hash());
    std::erase_if(found_,
                  [&](const Found& found) { return !seen.insert(found.cut.hash()).second; });
    std::ranges::stable_sort(found_, std::greater(), &Found::depth);
    effort_.spend_or_throw(20 * std::ssize(known) + 100 * std::ssize(found_));
    std::vector<OddCut> cuts;
    for (int i = 0; i < most && i < found_.size(); ++i) cuts.push_back(found_[i].cut);
    return cuts;
  }

 private:
  struct Found {
    OddCut cut;
    float depth;
  };

  void place(int index, SignedSpin member) {
    members_[index] = member;
    rows_[index] = {member.spin * gram_.width, static_cast<float>(member.sign)};
  }

  bool is_member(int spin) const {
    return std::any_of(members_.begin(), members_.begin() + size_,
                       [&](SignedSpin member) { return member.spin == spin; });
  }

  float pull_on(int spin) const {
    float pull = 0;
    for (int i = 0; i < size_; ++i) pull += rows_[i].sign * gram_.cells[rows_[i].cell + spin];
    return pull;
  }

  /// Adds the spin that lowers the sum over the pairs most, and returns the change.
  float add_best() {
    int spin = kernels_.strongest_column(gram_.width, gram_.cells, rows_.data(), size_);
    // Only if nothing pulls at all.
    while (spin >= gram_.spins || is_member(spin)) spin = (spin + 1) % gram_.spins;
    const float pull = pull_on(spin);
    place(size_++, {spin, pull > 0 ? -1 : 1});
    effort_.spend_or_throw(30 + gram_.width * (2 + size_) / 16);
    return -std::abs(pull);
  }

  void offer(float sum) {
    const float violation = static_cast<float>(1 - size_) / 2 - sum;
    if (!(violation > kLeastViolation)) return;
    // A larger cut costs more to keep.
    const float depth = violation * (size_ == 3 ? 1 : size_ == 5 ? 0.55F : 0.35F);
    if (const auto cut = OddCut::of(std::span(members_).first(size_)))
      found_.push_back({*cut, depth});
    effort_.spend_or_throw(50);
  }

  const GramMatrix& gram_;
  const GramKernels& kernels_;
  Effort& effort_;
  std::array<SignedSpin, OddCut::kMostSpins> members_{};
  std::array<SignedCell, OddCut::kMostSpins> rows_{};
  int size_ = 0;
  std::vector<Found> found_;
};

}  // namespace

std::vector<OddCut> violated_cuts(const GramMatrix& gram, std::span<const OddCut> known, int most,
                                  const GramKernels& kernels, Rng& rng, Effort& effort) {
  Separator separator(gram, kernels, effort);
  separator.try_triangles();
  for (int trial = 0; trial < kTrialsPerCut * most && !known.empty(); ++trial) {
    const OddCut& cut = rng.pick(known);
    const bool may_grow = cut.size() + 2 <= std::min(OddCut::kMostSpins, gram.spins);
    separator.try_near(cut, may_grow && (cut.size() == 3 || rng.chance(kGrowthChance)), rng);
  }
  return separator.best(known, most);
}

}  // namespace arbopt
