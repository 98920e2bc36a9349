#include "methods/assignment/symmetry.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <numeric>

#include "methods/assignment/centred_costs.hpp"
#include "util/random.hpp"

namespace arbopt {

LineSymmetry::LineSymmetry(const Board& board, Of lines, Effort& effort)
    : lines_(lines == Of::rows ? board.rows() : board.columns()), colours_(lines_ * lines_) {
  std::iota(colours_.begin(), colours_.end(), 0);
  if (!board.is_exact()) return;
  const int across = lines == Of::rows ? board.columns() : board.rows();
  const CentredCosts centred(board, effort);
  const auto cell = [&](int line, int x) {
    return lines == Of::rows ? Cell{line, x} : Cell{x, line};
  };
  const auto costs_of = [&](int a, int b) {
    std::vector<Score> costs(a == b ? across : across * across);
    for (int x = 0; x < across; ++x) {
      if (a == b) costs[x] = centred.unary(cell(a, x));
      for (int y = 0; y < across && a != b; ++y)
        costs[x * across + y] = centred.pair(cell(a, x), cell(b, y));
    }
    effort.spend_or_throw(50 + 5 * std::ssize(costs));
    return costs;
  };
  const int movable = lines == Of::rows ? lines_ : board.exclusive();
  std::map<std::uint64_t, int> first_with_hash;
  for (int a = 0; a < lines_; ++a) {
    for (int b = 0; b < lines_; ++b) {
      if (a == b && a >= movable) continue;
      const std::vector<Score> costs = costs_of(a, b);
      std::uint64_t hash = costs.size();
      for (const Score cost : costs) hash = (hash + (hash >> 29) + cost) * 0x9e3779b97f4a7c15;
      const auto [known, is_new] = first_with_hash.emplace(hash, a * lines_ + b);
      if (!is_new && costs == costs_of(known->second / lines_, known->second % lines_))
        colours_[a * lines_ + b] = known->second;
    }
  }
}

/// Looks for permutations that keep the colours, by backtracking.
class LineSymmetry::Matcher {
 public:
  Matcher(const LineSymmetry& symmetry, const std::vector<bool>& is_fixed, Effort& effort)
      : symmetry_(symmetry), effort_(effort), signatures_(symmetry.lines_) {
    const int lines = symmetry.lines_;
    for (int a = 0; a < lines; ++a) {
      (is_fixed[a] ? fixed_ : movable_).push_back(a);
      for (int b = 0; b < lines; ++b) {
        const std::uint64_t place = a == b ? 1 : is_fixed[b] ? b + 2 : 0;
        signatures_[a] += Rng(place << 32 | symmetry.colour(a, b)).next();
      }
    }
    effort.spend_or_throw(200 + 3 * lines * lines);
  }

  /// The image of each line under a symmetry that takes `from` to `to`; or empty.
  std::vector<int> find(int from, int to) {
    if (signatures_[from] != signatures_[to]) return {};
    image_.assign(symmetry_.lines_, -1);
    is_image_.assign(symmetry_.lines_, false);
    mapped_ = fixed_;
    for (const int line : fixed_) image_[line] = line;
    tries_left_ = kTriesPerLine * symmetry_.lines_;
    return extend(from, to) ? image_ : std::vector<int>();
  }

 private:
  static constexpr int kTriesPerLine = 20;

  bool fits(int from, int to) const {
    const auto keeps = [&](int line) {
      return symmetry_.colour(from, line) == symmetry_.colour(to, image_[line]) &&
             symmetry_.colour(line, from) == symmetry_.colour(image_[line], to);
    };
    return !is_image_[to] && signatures_[from] == signatures_[to] &&
           symmetry_.colour(from, from) == symmetry_.colour(to, to) &&
           std::ranges::all_of(mapped_, keeps);
  }

  bool extend(int from, int to) {
    if (!fits(from, to) || --tries_left_ < 0) return false;
    effort_.spend_or_throw(5 * Work{symmetry_.lines_});
    image_[from] = to;
    is_image_[to] = true;
    mapped_.push_back(from);
    const auto next = std::ranges::find_if(movable_, [&](int line) { return image_[line] < 0; });
    if (next == movable_.end()) return true;
    if (std::ranges::any_of(movable_, [&](int line) { return extend(*next, line); })) return true;
    mapped_.pop_back();
    is_image_[to] = false;
    image_[from] = -1;
    return false;
  }

  const LineSymmetry& symmetry_;
  Effort& effort_;
  std::vector<std::uint64_t> signatures_;  // equal for lines that a symmetry maps to each other
  std::vector<int> fixed_;
  std::vector<int> movable_;
  std::vector<int> mapped_;
  std::vector<int> image_;
  std::vector<bool> is_image_;
  int tries_left_ = 0;
};

std::vector<int> LineSymmetry::leaders(const std::vector<bool>& is_fixed, Effort& effort) const {
  std::vector<int> leader(lines_);
  std::iota(leader.begin(), leader.end(), 0);
  Matcher matcher(*this, is_fixed, effort);
  for (int line = 0; line < lines_; ++line) {
    for (int earlier = 0; earlier < line && leader[line] == line; ++earlier) {
      if (is_fixed[line] || is_fixed[earlier] || leader[earlier] != earlier) continue;
      const std::vector<int> image = matcher.find(line, earlier);
      for (int moved = 0; moved < std::ssize(image); ++moved) {
        const int a = leader[moved];
        const int b = leader[image[moved]];
        std::replace(leader.begin(), leader.end(), std::max(a, b), std::min(a, b));
      }
    }
  }
  return leader;
}

}  // namespace arbopt
