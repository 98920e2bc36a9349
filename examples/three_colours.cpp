// A robot crosses a board from left to right, moving at most one row up or down in each column.
// It wants as many red dots as it can get, then as many green, then as many blue. Each colour is a
// level of a lexicographic model, so nobody has to work out how many blue dots a green one is
// worth.
#include <arbopt/rank.hpp>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace {

constexpr std::string_view kColours = "RGB";
constexpr std::array<std::string_view, 5> kBoard = {
    "GG.GGB.GGB.G",  //
    "B.B..R..B..B",  //
    "..G.B..B..G.",  //
    "B...G..G.B..",  //
    ".R.B..B..R.B",
};
constexpr int kRows = kBoard.size();

arbopt::Model robot_model() {
  arbopt::Model model(arbopt::Sense::maximize);
  arbopt::CostTable step;
  for (int from = 0; from < kRows; ++from) {
    for (int to = 0; to < kRows; ++to) {
      step.entries.push_back(std::abs(from - to) <= 1 ? 0 : arbopt::kForbidden);
    }
  }
  while (model.variables().size() < kBoard[0].size()) {
    const int column = model.add_variable(kRows);
    if (column > 0) model.add_costs({column - 1, column}, step);
    for (int level = 0; level < 3; ++level) {
      arbopt::CostTable dots;
      for (const auto row : kBoard) dots.entries.push_back(row[column] == kColours[level]);
      model.set_level(model.add_costs({column}, dots), level);
    }
  }
  return model;
}

}  // namespace

int main() {
  for (const auto& route : arbopt::Ranking(robot_model(), {}, {.best = 3})) {
    std::printf("red, green, blue = %s along rows", route.objective.to_string().c_str());
    for (const int row : route.assignment) std::printf(" %d", row);
    std::printf("\n");
  }
}
