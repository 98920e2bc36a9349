#include "run/turns.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include "util/assertion.hpp"

namespace arbopt {
namespace {

constexpr Work kLongestTurn = 20'000'000;
constexpr Work kTurnsPerDoubling = 12;

/// For bookkeeping in the middle of a change of turns, which must not be left half done.
template <class Note>
void if_memory_allows(const Note& note) {
  try {
    note();
  } catch (const std::bad_alloc&) {
    // The note is lost, and nothing else.
  }
}

class Turns {
 public:
  Turns(const std::vector<Entrant>& entrants, const SharePolicy& policy, const Settings& settings,
        Monitor& monitor)
      : policy_(policy),
        shortest_turn_(settings.tuning.shortest_turn),
        monitor_(monitor),
        free_slots_(settings.threads),
        clocks_(entrants.size()) {
    for (const Entrant& entrant : entrants) {
      const int index = static_cast<int>(records_.size());
      records_.push_back({&entrant, std::string(name_of(entrant.method)), entrant.reason});
      for (int i = 0; i < entrant.workers; ++i) runners_.emplace_back(*this, index);
    }
  }

  void run() {
    // The first entrant uses the caller's thread, so a problem that it solves at once starts none.
    ARBOPT_ASSERT(!runners_.empty() && free_slots_ > 0);
    Runner& first = runners_.front();
    begin_turn(first);
    work(first);
    {
      std::unique_lock lock(mutex_);
      has_finished_.wait(lock,
                         [&] { return std::ranges::none_of(runners_, &Runner::is_under_way); });
    }
    for (Runner& runner : runners_) {
      if (runner.thread.joinable()) runner.thread.join();
    }
    if (failure_) std::rethrow_exception(failure_);
    if (!is_decided_) announce(leader());
  }

 private:
  enum class State { unstarted, waiting, running, finished };

  /// One call of an entrant's function, and the monitor that it sees.
  struct Runner final : Turn {
    Runner(Turns& owner, int entrant) : Turn(owner.monitor_), turns(owner), index(entrant) {}

    void report_solution(const Assignment& solution, Cost cost) override {
      if (cost >= upper_bound()) return;
      outer().report_solution(solution, cost);
      turns.note_progress(*this, 0, true);
    }
    void report_bound(Cost bound) override {
      outer().report_bound(bound);
      turns.note_progress(*this, bound, false);
    }
    bool spend(Work work) override {
      if (turns.is_over_) return false;
      if (!outer().spend(work)) turns.stop();
      turn_work += work;
      if (turn_work >= turn_length && !is_ending_turn.exchange(true)) {
        turns.end_turn(*this);
        is_ending_turn = false;
      }
      return !turns.is_over_;
    }
    void announce(std::string_view method, std::string_view reason) override {
      turns.note_method(*this, method, reason);
    }
    void forecast(double work) override { outer().forecast(turns.note_forecast(*this, work)); }
    bool pass() override {
      const bool is_in_play = turns.end_turn(*this, true);
      return is_in_play && spend(0);
    }
    bool is_under_way() const { return state == State::waiting || state == State::running; }

    Turns& turns;
    const int index;
    State state = State::unstarted;
    std::atomic<Work> turn_work = 0;
    std::atomic<bool> is_ending_turn = false;
    std::atomic<Work> turn_length = 0;
    std::thread thread;
    bool is_sitting_out = false;
    std::condition_variable may_run;
  };

  void work(Runner& runner) {
    try {
      records_[runner.index].entrant->run(runner);
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      is_over_ = true;
    }
    const std::lock_guard lock(mutex_);
    records_[runner.index].has_left = true;
    leave_slot(runner, State::finished);
    has_finished_.notify_one();
  }

  void announce(const Record& record) {
    if_memory_allows([&] { monitor_.announce(record.method, record.reason); });
  }

  void note_method(const Runner& runner, std::string_view method, std::string_view reason) {
    const std::lock_guard lock(mutex_);
    Record& record = records_[runner.index];
    record.method = method;
    record.reason = reason;
    // Turns within a turn name their winner only after it has closed the gap.
    if (!is_decided_ || &record == &leader()) announce(record);
  }

  /// Returns the least forecast of all.
  double note_forecast(const Runner& runner, double work) {
    const std::lock_guard lock(mutex_);
    records_[runner.index].work_left = work;
    return std::ranges::min_element(records_, {}, &Record::work_left)->work_left;
  }

  const Record& leader() const { return *std::ranges::max_element(records_, {}, &Record::bound); }

  void note_progress(const Runner& runner, Cost bound, bool is_solution) {
    const std::lock_guard lock(mutex_);
    Record& record = records_[runner.index];
    record.bound = std::max(record.bound, bound);
    record.has_bound |= !is_solution;
    if (is_solution) record.last_solution_at = total_work_ + runner.turn_work;
    if (is_decided_ || leader().bound < monitor_.upper_bound()) return;
    is_decided_ = is_over_ = true;
    announce(leader());
  }

  void stop() { is_over_ = true; }

  Work next_turn_length() const {
    return std::max(shortest_turn_, std::min(total_work_ / kTurnsPerDoubling, kLongestTurn));
  }

  void begin_turn(Runner& runner) {
    --free_slots_;
    runner.state = State::running;
    // A newcomer starts level with the others, and does not make up for the time before.
    now_ = clocks_[runner.index] = std::max(now_, clocks_[runner.index]);
    runner.turn_length = next_turn_length();
    if (!is_over_) announce(records_[runner.index]);
  }

  /// False if a worker of its entrant has left.
  bool end_turn(Runner& runner, bool sits_out = false) {
    std::unique_lock lock(mutex_);
    ARBOPT_ASSERT(runner.state == State::running);
    runner.is_sitting_out = sits_out;
    leave_slot(runner, State::waiting);
    runner.may_run.wait(lock, [&] { return runner.state == State::running; });
    runner.turn_work = 0;  // its other threads have gone on meanwhile, perhaps only to wait for it
    return !records_[runner.index].has_left;
  }

  /// An entrant's clock runs slower the larger its share, and the earliest clock goes next.
  void leave_slot(Runner& runner, State state) {
    Record& record = records_[runner.index];
    const Work work = runner.turn_work.exchange(0);
    record.work += work;
    if (record.has_bound && work > 0)
      if_memory_allows([&] { record.history.emplace_back(record.work, record.bound); });
    total_work_ += work;
    const double share = policy_(record, records_, monitor_.upper_bound());
    clocks_[runner.index] += static_cast<double>(work) / share;
    runner.state = state;
    if (state == State::finished || !runner.is_sitting_out) {
      for (Runner& other : runners_) other.is_sitting_out = false;
    }
    ++free_slots_;
    while (free_slots_ > 0 && resume_next()) {
    }
  }

  bool resume_next() {
    const bool is_idle =
        std::ranges::find(runners_, State::running, &Runner::state) == runners_.end();
    const auto urgency = [&](const Runner& runner) {
      const bool is_early = records_[runner.index].entrant->delay > total_work_;
      return std::tuple(runner.is_sitting_out, is_early, clocks_[runner.index],
                        runner.state == State::unstarted);
    };
    Runner* next = nullptr;
    for (Runner& runner : runners_) {
      const Record& record = records_[runner.index];
      const bool may_start = runner.state == State::unstarted && !is_over_ && !record.has_left &&
                             (is_idle || record.entrant->delay <= total_work_);
      if (runner.state != State::waiting && !may_start) continue;
      if (next == nullptr || urgency(runner) < urgency(*next)) next = &runner;
    }
    if (next == nullptr || (next->is_sitting_out && !is_idle)) return false;
    if (next->state == State::unstarted && !start(*next)) return true;
    begin_turn(*next);
    next->may_run.notify_one();
    return true;
  }

  /// Without room for another thread, the entrants already under way carry on.
  bool start(Runner& runner) {
    runner.turn_length = next_turn_length();  // the thread may get far before begin_turn
    try {
      runner.thread = std::thread([this, &runner] { work(runner); });
    } catch (const std::exception&) {
      runner.state = State::finished;
    }
    return runner.thread.joinable();
  }

  const SharePolicy& policy_;
  const Work shortest_turn_;
  Monitor& monitor_;
  std::mutex mutex_;
  std::condition_variable has_finished_;
  std::deque<Runner> runners_;
  std::vector<Record> records_;
  int free_slots_;
  std::vector<double> clocks_;
  double now_ = 0;
  Work total_work_ = 0;
  std::atomic<bool> is_over_ = false;
  bool is_decided_ = false;
  std::exception_ptr failure_;
};

}  // namespace

void lend_turns(Turn& turn, Crew& crew) {
  constexpr std::chrono::microseconds kPatience(500);
  for (bool goes_on = true; goes_on;) {
    const std::optional<Work> work = crew.help(kPatience);
    goes_on = work ? turn.spend(*work) : turn.pass();
  }
}

void take_turns(const std::vector<Entrant>& entrants, const SharePolicy& policy,
                const Settings& settings, Monitor& monitor) {
  Turns(entrants, policy, settings, monitor).run();
}

void take_all_turns(Method method, std::function<void(Turn&)> run, const Settings& settings,
                    Monitor& monitor) {
  const auto whole = [](const Record&, std::span<const Record>, Cost) { return 1.0; };
  take_turns({{.method = method,
               .reason = "it was asked for",
               .run = std::move(run),
               .workers = settings.threads}},
             whole, settings, monitor);
}

}  // namespace arbopt
