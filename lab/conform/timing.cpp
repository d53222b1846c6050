#include "ecall/lab/conform/timing.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "ecall/base/random.h"

namespace ecall::lab::conform {
namespace {

std::vector<double> counted_times(const Timing& timing) {
  std::vector<double> seconds;
  seconds.reserve(timing.times.size());
  for (const auto& time : timing.times) seconds.push_back(time.value_or(failure_time_s));
  return seconds;
}

/// In how many ways a + b times can be split into a and b.
double split_count(std::size_t a, std::size_t b) {
  double count = 1;
  for (std::size_t i = 1; i <= a; ++i) count *= static_cast<double>(b + i) / static_cast<double>(i);
  return count;
}

/// The share of random splits of all the times that make `now` look at least as slow as it does.
double chance_of_slowdown(const Timing& baseline, const Timing& now) {
  constexpr int most_splits = 100'000;
  constexpr int enough_as_slow = 200;  // Besag and Clifford's early stop: the chance is then plainly not small
  constexpr double rounding = 1e-7;
  const std::size_t drawn = now.times.size();
  auto pool = counted_times(now);
  std::ranges::copy(counted_times(baseline), std::back_inserter(pool));
  for (double& time : pool) time = std::log(time);
  const double observed = std::accumulate(pool.begin(), pool.begin() + std::ssize(now.times), 0.0);

  base::Random random(0);
  int as_slow = 0;
  for (int split = 1; split <= most_splits; ++split) {
    double sum = 0;
    for (std::size_t i = 0; i < drawn; ++i) {
      std::swap(pool[i], pool[i + random.bits() % (pool.size() - i)]);
      sum += pool[i];
    }
    if (sum >= observed - rounding && ++as_slow == enough_as_slow) return static_cast<double>(as_slow) / split;
  }
  return (as_slow + 1.0) / (most_splits + 1.0);
}

}  // namespace

double Timing::mean() const {
  const auto seconds = counted_times(*this);
  return std::accumulate(seconds.begin(), seconds.end(), 0.0) / static_cast<double>(seconds.size());
}

double Timing::p95() const {
  auto seconds = counted_times(*this);
  std::ranges::sort(seconds);
  return seconds.at((seconds.size() * 95 + 99) / 100 - 1);
}

int Timing::failures() const {
  return static_cast<int>(std::ranges::count_if(times, [](const TransferTime& time) { return !time; }));
}

std::string_view name(Comparison::Finding finding) {
  constexpr std::array<std::string_view, 4> names{"not slower", "slower", "too few trials", "not in the baseline"};
  return names.at(static_cast<std::size_t>(finding));
}

Comparison compare(const Timing& baseline, const Timing& now) {
  Comparison comparison{.finding = Comparison::Finding::not_slower,
                        .mean_s = baseline.mean(),
                        .change = now.mean() / baseline.mean() - 1,
                        .p_value = chance_of_slowdown(baseline, now)};
  if (split_count(baseline.times.size(), now.times.size()) * significance < 1) {
    comparison.finding = Comparison::Finding::too_few_trials;
  } else if (comparison.change >= least_slowdown && comparison.p_value < significance) {
    comparison.finding = Comparison::Finding::slower;
  }
  return comparison;
}

}  // namespace ecall::lab::conform
