// Runs test cases on all cores, or on a real link one after another.
//
//     const auto cases = select(all_cases({.trials = 100}), names);
//     for (const auto& [tested, result] : run_cases(cases, {.seed = 7}).entries) ...
//
// A trial's chance comes from the seed, the case's name and the trial's number alone, so neither the number of threads
// nor the other cases of the run can change a result.
#pragma once

#include "ecall/lab/conform/baseline.h"
#include "ecall/lab/conform/case.h"

namespace ecall::lab::conform {

struct Entry {
  Case tested;
  Result result;
};

struct Run {
  std::uint64_t seed = 1;
  std::vector<Entry> entries{};
  int not_run = 0;        ///< cases, since the user stopped a run on a real link
  std::string subject{};  ///< the real end, and when it was tested

  int count(Verdict verdict) const;
  bool passed() const { return not_run == 0 && count(Verdict::pass) == std::ssize(entries); }

  /// The entries, cut wherever Case::group() changes.
  std::vector<std::span<const Entry>> groups() const;

  Baseline to_baseline() const;
};

/// The functions are called on the thread that calls run_cases().
struct RunSettings {
  std::uint64_t seed = 1;
  int jobs = 0;                                                            ///< threads; 0 for one on each core
  std::optional<Baseline> baseline{};                                      ///< a case that is slower than here fails
  std::function<void(std::size_t done, std::size_t total)> on_progress{};  ///< counts trials
  std::function<void(const Entry&)> on_result{};                           ///< in the order of the cases
};

/// An exception in a trial is that trial's problem, and the run goes on.
Run run_cases(std::span<const Case> cases, const RunSettings& settings = {});

}  // namespace ecall::lab::conform
