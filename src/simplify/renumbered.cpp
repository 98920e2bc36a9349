#include "simplify/renumbered.hpp"

#include <algorithm>
#include <utility>

#include "util/assertion.hpp"

namespace arbopt {

Renumbered::Renumbered(const Network& network, std::vector<int> originals, Monitor& outer)
    : ForwardingMonitor(outer),
      originals_(std::move(originals)),
      network_{.sizes = renumber(network.sizes),
               .constant = network.constant,
               .top = network.top,
               .planted = renumber(network.planted)} {
  ARBOPT_ASSERT(network.constraints.empty() && originals_.size() == network.sizes.size());
  std::vector<int> numbers(originals_.size());
  for (int variable = 0; variable < numbers.size(); ++variable)
    numbers[originals_[variable]] = variable;
  // The functions follow their variables, so that neighbours are close in memory too.
  std::vector<std::pair<int, int>> sequence;
  for (int index = 0; index < network.functions.size(); ++index) {
    const int last = std::ranges::max(network.functions[index].scope, {},
                                      [&](int variable) { return numbers[variable]; });
    sequence.emplace_back(numbers[last], index);
  }
  std::ranges::sort(sequence);
  network_.functions.reserve(sequence.size());
  for (const auto& [last, index] : sequence) {
    for (int& variable : network_.functions.emplace_back(network.functions[index]).scope)
      variable = numbers[variable];
  }
}

void Renumbered::report_solution(const Assignment& solution, Cost cost) {
  if (cost >= upper_bound()) return;
  Assignment original(solution.size());
  for (int variable = 0; variable < solution.size(); ++variable)
    original[originals_[variable]] = solution[variable];
  outer().report_solution(original, cost);
}

std::vector<int> Renumbered::renumber(const std::vector<int>& by_variable) const {
  std::vector<int> result(by_variable.size());
  for (int variable = 0; variable < result.size(); ++variable)
    result[variable] = by_variable[originals_[variable]];
  return result;
}

}  // namespace arbopt
