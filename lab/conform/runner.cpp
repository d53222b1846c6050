#include "ecall/lab/conform/runner.h"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "ecall/base/random.h"
#include "ecall/lab/conform/fnv.h"
#include "ecall/lab/workers.h"

namespace ecall::lab::conform {
namespace {

Observation observe(const Case& tested, int number, std::uint64_t run_seed) {
  Fnv1a name_hash;
  for (const char letter : tested.name) name_hash.add(static_cast<std::uint8_t>(letter));
  const std::uint64_t case_seed = base::Random(base::Random(run_seed).bits() ^ name_hash.value()).bits();
  try {
    return tested.run({number, base::Random(case_seed + static_cast<std::uint64_t>(number)).bits()});
  } catch (const std::exception& error) {
    return {.problem = std::string("it broke off: ") + error.what()};
  }
}

/// The trials of a run, which the threads take in order.
class TrialQueue {
 public:
  TrialQueue(std::span<const Case> cases, std::uint64_t seed) : cases_(cases), seed_(seed) {
    for (std::size_t index = 0; index < cases.size(); ++index) {
      observed_.emplace_back(static_cast<std::size_t>(cases[index].trials));
      left_.push_back(cases[index].trials);
      for (int number = 1; number <= cases[index].trials; ++number) units_.emplace_back(index, number);
    }
  }

  std::size_t size() const { return units_.size(); }

  void work(const std::stop_token& stop) {
    for (auto unit = next_++; unit < size() && !stop.stop_requested(); unit = next_++) {
      const auto [index, number] = units_[unit];
      observed_[index][static_cast<std::size_t>(number - 1)] = observe(cases_[index], number, seed_);
      const std::scoped_lock lock(mutex_);
      --left_[index];
      ++done_;
      changed_.notify_one();
    }
  }

  /// Waits for all the trials of a case.
  std::vector<Observation> take(std::size_t index, const RunSettings& settings) {
    for (bool complete = false; !complete;) {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] { return left_[index] == 0 || done_ != reported_; });
      complete = left_[index] == 0;
      reported_ = done_;
      lock.unlock();
      if (settings.on_progress) settings.on_progress(reported_, size());
    }
    return std::move(observed_[index]);
  }

 private:
  std::span<const Case> cases_;
  std::uint64_t seed_;
  std::vector<std::pair<std::size_t, int>> units_;  ///< a case's index, and a trial's number
  std::vector<std::vector<Observation>> observed_;
  std::atomic<std::size_t> next_ = 0;
  std::size_t reported_ = 0;

  std::mutex mutex_;  ///< for the members below
  std::condition_variable changed_;
  std::vector<int> left_;
  std::size_t done_ = 0;
};

}  // namespace

int Run::count(Verdict verdict) const {
  return static_cast<int>(std::ranges::count(entries, verdict, [](const Entry& one) { return one.result.verdict; }));
}

std::vector<std::span<const Entry>> Run::groups() const {
  std::vector<std::span<const Entry>> found;
  for (auto first = entries.begin(); first != entries.end(); first += std::ssize(found.back())) {
    const auto of_another = [&](const Entry& one) { return one.tested.group() != first->tested.group(); };
    found.emplace_back(first, std::find_if(first, entries.end(), of_another));
  }
  return found;
}

Baseline Run::to_baseline() const {
  Baseline baseline;
  for (const auto& [tested, result] : entries) {
    if (result.timing) baseline.cases[tested.name] = *result.timing;
  }
  return baseline;
}

Run run_cases(std::span<const Case> cases, const RunSettings& settings) {
  TrialQueue queue(cases, settings.seed);
  const auto workers = start_workers(queue, settings.jobs, queue.size());

  Run run{.seed = settings.seed};
  for (std::size_t index = 0; index < cases.size(); ++index) {
    Result result = cases[index].judge(queue.take(index, settings));
    if (settings.baseline) settings.baseline->hold_against(cases[index], result);
    run.entries.push_back({cases[index], std::move(result)});
    if (settings.on_result) settings.on_result(run.entries.back());
  }
  return run;
}

}  // namespace ecall::lab::conform
