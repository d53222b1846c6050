#include "ecall/lab/conform/runner.h"

#include <algorithm>

#include "ecall/base/random.h"
#include "ecall/base/workers.h"
#include "ecall/lab/conform/fnv.h"
#include "ecall/lab/rig/line.h"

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

Run judge_cases(std::span<const Case> cases, const RunSettings& settings, const std::function<Observation()>& next) {
  Run run{.seed = settings.seed};
  try {
    for (const Case& tested : cases) {
      std::vector<Observation> observed(static_cast<std::size_t>(tested.trials));
      std::ranges::generate(observed, next);
      Result result = tested.judge(observed);
      if (settings.baseline) settings.baseline->hold_against(tested, result);
      run.entries.push_back({tested, std::move(result)});
      if (settings.on_result) settings.on_result(run.entries.back());
    }
  } catch (const rig::Interrupted&) {
    run.not_run = static_cast<int>(cases.size() - run.entries.size());
  }
  return run;
}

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
  std::vector<std::pair<const Case*, int>> trials;
  for (const Case& tested : cases) {
    for (int number = 1; number <= tested.trials; ++number) trials.emplace_back(&tested, number);
  }
  const auto observe_trial = [&](std::size_t index, const auto&...) {
    return observe(*trials[index].first, trials[index].second, settings.seed);
  };
  if (std::ranges::any_of(cases, [](const Case& one) { return one.real_time.count() > 0; })) {
    std::size_t done = 0;
    return judge_cases(cases, settings, [&] {
      if (settings.on_progress) settings.on_progress(done, trials.size());
      return observe_trial(done++);
    });
  }
  base::Workers<Observation> workers(trials.size(), settings.jobs, trials.size(), observe_trial);
  return judge_cases(cases, settings, [&] { return workers.next(settings.on_progress); });
}

}  // namespace ecall::lab::conform
