#include "ecall/audio/rtp/loss_counter.h"

#include <algorithm>
#include <cstdlib>

#include "ecall/audio/rtp/bytes.h"

namespace ecall::audio::rtp {

void LossCounter::add(std::uint16_t sequence) {
  std::int64_t step = wrapped_step(highest_, sequence);
  if (run_ == 0 || std::abs(step) >= window) {
    seen_.reset();
    run_ = 0;
    step = 1;
  }
  const auto age = static_cast<std::size_t>(std::max<std::int64_t>(-step, 0));
  if (step <= 0 && seen_[age]) {
    ++duplicates_;
    return;
  }
  if (step > 0) {
    highest_ = sequence;
    seen_ <<= static_cast<std::size_t>(step);
  } else {
    ++reordered_;
  }
  const std::int64_t growth = step > 0 ? step : std::max<std::int64_t>(1 - step - run_, 0);
  run_ += growth;
  expected_ += growth;
  seen_.set(age);
  ++received_;
}

}  // namespace ecall::audio::rtp
