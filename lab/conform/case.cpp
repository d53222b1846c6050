#include "ecall/lab/conform/case.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace ecall::lab::conform {

std::string_view name(Verdict verdict) {
  constexpr std::array<std::string_view, 3> names{"pass", "fail", "inconclusive"};
  return names.at(static_cast<std::size_t>(verdict));
}

std::string_view Case::group() const {
  const auto first = name.find('/');
  const auto second = name.find('/', first + 1);
  return std::string_view(name).substr(0, second == std::string::npos ? first : second);
}

std::string_view Case::short_name() const {
  const auto skipped = group().size() + 1;
  return std::string_view(name).substr(skipped < name.size() ? skipped : 0);
}

Result require_no_problem(std::span<const Observation> trials, std::string summary) {
  constexpr int most_listed = 3;
  Result result{.verdict = Verdict::pass, .summary = std::move(summary)};
  int problems = 0;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    if (trials[i].problem.empty() || ++problems > most_listed) continue;
    result.detail.push_back(fmt::format("trial {}: {}", i + 1, trials[i].problem));
    if (trials[i].evidence) result.evidence.push_back(trials[i].evidence);
    if (!trials[i].conditions.empty()) result.detail.push_back("  " + trials[i].conditions);
  }
  if (problems > most_listed) result.detail.push_back(fmt::format("and {} more", problems - most_listed));
  const auto unclear = std::ranges::count(trials, true, &Observation::inconclusive);
  if (problems > unclear) {
    result.verdict = Verdict::fail;
    result.summary = fmt::format("{} of {} trials failed", problems - unclear, trials.size());
  } else if (problems > 0) {
    result.verdict = Verdict::inconclusive;
    result.summary = fmt::format("{} of {} trials showed nothing", problems, trials.size());
  } else if (!trials.empty() && trials.front().evidence) {
    result.evidence.push_back(trials.front().evidence);
  }
  return result;
}

}  // namespace ecall::lab::conform
