#pragma once

#include <algorithm>
#include <chrono>

#include "ecall/audio/format.h"

namespace ecall::audio::capture {

/// Turns capture times into sample positions. Positions never go back, and idle time is limited, so that the length
/// of the audio is bounded by the number of packets whatever their times say.
class TimeAxis {
 public:
  std::int64_t advance_to(std::chrono::microseconds time) {
    using namespace std::chrono_literals;
    if (time < latest_ - 2s) latest_ = time;  // the clock was set back, or files were joined
    const auto step = std::max(time - latest_, 0us);
    latest_ += step;
    allowance_ += 500ms;
    const auto kept = std::min<std::chrono::microseconds>({step, 60s, allowance_});
    allowance_ -= kept;
    elapsed_ += kept;
    skipped_seconds_ += std::chrono::duration<double>(step - kept).count();
    return elapsed_ * telephone_rate / 1s;
  }

  double skipped_seconds() const { return skipped_seconds_; }

 private:
  std::chrono::microseconds latest_{};
  std::chrono::microseconds elapsed_{};
  std::chrono::microseconds allowance_ = std::chrono::minutes(10);
  double skipped_seconds_ = 0;
};

}  // namespace ecall::audio::capture
