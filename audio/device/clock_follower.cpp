#include "ecall/audio/device/clock_follower.h"

#include <algorithm>

namespace ecall::audio {

std::optional<ClockFollower::Correction> ClockFollower::follow(Seconds measured) {
  constexpr std::size_t window_frames = 100;
  constexpr Seconds card_period{0.010};  // the measure moves by this much even on one clock
  constexpr Seconds settling_time{100};
  constexpr double most_ppm = 300;

  window_.push_back(measured);
  if (window_.size() < window_frames) return std::nullopt;
  // The median ignores a thread that was held up for a moment.
  const auto middle = window_.begin() + window_frames / 2;
  std::ranges::nth_element(window_, middle);
  const Seconds median = *middle;
  window_.clear();

  if (median < reserve_ / 4 || median > reserve_ * 3) {
    target_.reset();
    return Correction{.jump = reserve_ - median};
  }
  if (!target_) target_ = std::max(median, reserve_ * 3 / 4);
  const Seconds missing = *target_ - median;
  const Seconds beyond_jitter = missing - std::clamp(missing, -card_period, card_period);
  return Correction{.ppm = std::clamp(beyond_jitter / settling_time * 1e6, -most_ppm, most_ppm)};
}

}  // namespace ecall::audio
