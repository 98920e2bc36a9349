#include "sums/exact_sum.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>

#include "sums/restrict_factor.hpp"
#include "sums/scaled_table.hpp"
#include "util/arena.hpp"

namespace arbopt {
namespace {

/// Each thread that takes cases makes its own copy of what is made once, so that must be little.
constexpr double kMostCommonShare = 0.4;
/// Less work than this does not repay the start of a thread.
constexpr double kWorkForThreads = 2e6;

/// Adds a term to the sum, scales the marginals down, and returns the weight that is left for the
/// term's own. They stay normalised, so nothing overflows.
double make_room(ExactSum& sum, double log_term) {
  const double gap = log_term - sum.log_sum;
  sum.log_sum = log_of_sum(sum.log_sum, log_term);
  const double kept = 1 / (1 + std::exp(gap));
  for (std::vector<double>& marginal : sum.marginals) {
    for (double& share : marginal) share *= kept;
  }
  return 1 / (1 + std::exp(-gap));
}

/// The tables of one thread.
class CaseRunner {
 public:
  CaseRunner(const FactorNetwork& network, const SumProgram& program, const Settings& settings,
             SumMonitor& monitor)
      : network_(network),
        program_(program),
        schedule_(program.steps.schedule),
        monitor_(monitor),
        effort_(monitor),
        stepper_(program.tree.shape.sizes, settings, effort_),
        tables_(schedule_.scopes.size()),
        values_(network.sizes.size()) {
    arena_.reserve(program.arena_bytes);
    // A variable in no table multiplies the sum by its size.
    std::vector<int> free_sizes = program.tree.shape.sizes;
    for (int table = 0; table < schedule_.message_of(program.steps.first_pass); ++table) {
      if (schedule_.scopes[table].empty()) constants_.push_back(table);
      for (const int variable : schedule_.scopes[table]) free_sizes[variable] = 1;
    }
    for (const int size : free_sizes) log_constant_ += size > 1 ? std::log(size) : 0;
    for (int variable = 0; variable < values_.size(); ++variable) {
      if (network.sizes[variable] == 1) values_[variable] = {0};
    }
    for (int variable = 0; program.wants_marginals && variable < values_.size(); ++variable) {
      sum_.marginals.emplace_back(network.sizes[variable]);
    }
    make(program.made_once);
  }
  CaseRunner(const CaseRunner&) = delete;
  CaseRunner& operator=(const CaseRunner&) = delete;
  ~CaseRunner() {
    monitor_.count(Counter::wide_tables, stepper_.wide_tables());
    monitor_.count(Counter::table_cells, joined_cells_);
  }

  /// The logarithm of the case's sum, or nothing if the run is stopped.
  std::optional<double> run(std::uint64_t index) {
    for (const int variable : program_.cutset) {
      values_[variable] = {static_cast<int>(index % network_.sizes[variable])};
      index /= network_.sizes[variable];
    }
    if (!make(program_.first_pass)) return {};
    log_case_ = log_constant_;
    for (const int table : constants_) log_case_ += tables_[table].log_at(0);
    if (log_case_ == -HUGE_VAL) return log_case_;
    if (!make(program_.second_pass)) return {};
    const double weight = make_room(sum_, log_case_);
    for (int variable = 0; variable < sum_.marginals.size(); ++variable) {
      if (!is_read_last(variable)) add_marginal(variable, weight);
    }
    return log_case_;
  }

  /// Over the cases that were run.
  ExactSum finish() {
    sum_.is_complete = sum_.log_sum == -HUGE_VAL || make(program_.made_last);
    if (!sum_.is_complete || sum_.log_sum == -HUGE_VAL) sum_.marginals.clear();
    for (int variable = 0; variable < sum_.marginals.size(); ++variable) {
      if (is_read_last(variable)) add_marginal(variable, 1);
    }
    return std::move(sum_);
  }

 private:
  int marginal_table(int variable) const {
    return program_.steps.marginal_tables[program_.tree.number[variable]];
  }
  bool is_read_last(int variable) const {
    const int table = marginal_table(variable);
    return table >= 0 && program_.steps.phases[table] == SumPhase::last;
  }

  /// Adds `weight` times the variable's distribution, as the tables have it now.
  void add_marginal(int variable, double weight) {
    std::vector<double>& marginal = sum_.marginals[variable];
    if (!values_[variable].empty()) {
      marginal[values_[variable][0]] += weight;
      return;
    }
    shares_.assign(marginal.size(), 1);
    if (const int index = marginal_table(variable); index >= 0) {
      const std::span<const double> cells(tables_[index].cells, marginal.size());
      const double largest = std::ranges::max(cells);
      std::ranges::transform(cells, shares_.begin(), [&](double cell) {
        return tables_[index].holds_logs ? std::exp(cell - largest) : cell / largest;
      });
    }
    double total = 0;
    for (const double share : shares_) total += share;
    for (int value = 0; value < marginal.size(); ++value) {
      marginal[value] += weight * shares_[value] / total;
    }
  }

  bool make(std::span<const int> sequence) {
    const std::vector<int>& sizes = program_.tree.shape.sizes;
    for (const int index : sequence) {
      if (!effort_.spend(300)) return false;
      ScaledTable& table = tables_[index];
      table.scope = schedule_.scopes[index];
      table.cells = reinterpret_cast<double*>(arena_.items<char>() + program_.offsets[index]);
      const int step = index - schedule_.function_count();
      if (step < 0) {
        load(network_.functions[index], table = {table.scope, table.cells});
        continue;
      }
      if (program_.steps.phases[index] == SumPhase::total) {
        const auto inputs = schedule_.inputs[step];
        stepper_.add(tables_[inputs[0]], log_case_ - tables_[inputs[1]].log_at(0), table,
                     sum_.log_sum == -HUGE_VAL);
        continue;
      }
      inputs_.clear();
      for (const int input : schedule_.inputs[step]) inputs_.push_back(&tables_[input]);
      stepper_.project(inputs_, table);
      joined_cells_ +=
          cell_count(table.scope, sizes) * cell_count(schedule_.eliminated[step], sizes);
    }
    return effort_.spend(100);
  }

  void load(const Factor& factor, const ScaledTable& table) {
    const auto lay_out = [&](const Factor& slice) {
      program_.tree.lay_out(slice, table.scope, table.cells, std::identity());
      effort_.spend(4 * static_cast<Work>(cell_count(table.scope, program_.tree.shape.sizes)));
    };
    if (factor.scope.size() == table.scope.size()) return lay_out(factor);
    lay_out(restricted(factor, network_.sizes, values_));
    effort_.spend(std::ssize(factor.table->tuples));
  }

  const FactorNetwork& network_;
  const SumProgram& program_;
  const Schedule& schedule_;
  SumMonitor& monitor_;
  Effort effort_;
  SumProduct stepper_;
  Arena arena_;
  std::vector<ScaledTable> tables_;
  KeptValues values_;  // of the cutset in this case, and of the variables with one value
  std::vector<int> constants_;
  double log_constant_ = network_.log_constant;
  double log_case_ = 0;
  ExactSum sum_;
  std::vector<ScaledTable*> inputs_;
  std::vector<double> shares_;
  std::uint64_t joined_cells_ = 0;
};

void add_share_of_thread(const ExactSum& share, ExactSum& sum) {
  sum.is_complete &= share.is_complete;
  if (share.log_sum == -HUGE_VAL) return;
  const double weight = make_room(sum, share.log_sum);
  sum.marginals.resize(share.marginals.size());
  for (std::size_t variable = 0; variable < share.marginals.size(); ++variable) {
    sum.marginals[variable].resize(share.marginals[variable].size());
    for (std::size_t value = 0; value < share.marginals[variable].size(); ++value) {
      sum.marginals[variable][value] += weight * share.marginals[variable][value];
    }
  }
}

int threads_for_cases(const SumProgram& program, const Settings& settings) {
  if (program.work < kWorkForThreads || program.common_work > kMostCommonShare * program.work)
    return 1;
  const double fitting = static_cast<double>(settings.memory_bytes) / program.bytes;
  const int threads = static_cast<int>(std::min({1.0 * settings.threads, program.cases, fitting}));
  return 2 * threads > settings.threads ? threads : 1;
}

}  // namespace

ExactSum exact_sum(const FactorNetwork& network, const SumProgram& program,
                   const Settings& settings, SumMonitor& monitor, const CaseListener& on_case) {
  ExactSum sum{.is_complete = true};
  const int threads = threads_for_cases(program, settings);
  const std::shared_ptr<Crew> crew = crew_for(settings);
  const Settings for_steps{.tuning = settings.tuning,
                           .crew = threads > 1 ? std::make_shared<Crew>() : crew};
  std::mutex mutex;
  std::atomic<std::uint64_t> next = 0;
  std::atomic<bool> is_given_up = false;
  std::uint64_t finished = 0;
  double log_finished = -HUGE_VAL;
  const auto is_case = [&](std::uint64_t i) { return static_cast<double>(i) < program.cases; };
  const auto take_cases = [&](int /*task*/) {
    if (!is_case(next)) return Work{0};
    CaseRunner runner(network, program, for_steps, monitor);
    for (std::uint64_t index = next++; is_case(index) && !is_given_up; index = next++) {
      const std::optional<double> log_sum = runner.run(index);
      if (!log_sum) break;
      const std::lock_guard lock(mutex);
      log_finished = log_of_sum(log_finished, *log_sum);
      ++finished;
      if (is_case(finished) && on_case && !on_case(log_finished, static_cast<double>(finished)))
        is_given_up = true;
    }
    if (is_given_up) return Work{0};
    const ExactSum share = runner.finish();
    const std::lock_guard lock(mutex);
    add_share_of_thread(share, sum);
    return Work{0};
  };
  Effort effort(monitor);
  crew->share(threads, take_cases, effort);
  if (!program.cutset.empty()) monitor.count(Counter::cases, finished);
  if (!sum.is_complete || is_given_up || is_case(finished)) return {false, log_finished};
  return sum;
}

}  // namespace arbopt
