// The statistics of transfer times.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace ecall::lab::conform {

/// A transfer that takes longer has failed, and every statistic counts a failure as this long.
inline constexpr double failure_time_s = 200;

/// In seconds. Empty if the MSD did not arrive.
using TransferTime = std::optional<double>;

/// The transfers of one case. The statistics need at least one.
struct Timing {
  std::vector<TransferTime> times;

  double mean() const;
  double p95() const;  ///< by nearest rank
  int failures() const;
};

/// A slowdown counts if the mean has grown by this share, and chance would explain it less often than `significance`.
/// That keeps false alarms under 1 % for a run of 50 cases.
inline constexpr double least_slowdown = 0.05;
inline constexpr double significance = 0.0002;

struct Comparison {
  enum class Finding : std::uint8_t { not_slower, slower, too_few_trials, not_in_baseline };

  Finding finding = Finding::not_in_baseline;
  double mean_s = 0;  ///< the baseline's
  double change = 0;  ///< of the mean, as a share of the baseline's
  double p_value = 1;
};

std::string_view name(Comparison::Finding finding);

/// A one-sided permutation test on the logarithms of the times. It assumes nothing of their distribution, so it holds
/// for tied times, long tails and any two numbers of trials.
Comparison compare(const Timing& baseline, const Timing& now);

}  // namespace ecall::lab::conform
