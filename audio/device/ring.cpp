#include "ecall/audio/device/ring.h"

#include <algorithm>

namespace ecall::audio {

std::size_t Ring::write(std::span<const float> samples) {
  store_owed_silence();
  const std::size_t count = owed_silence_ > 0 ? 0 : std::min(samples.size(), room());
  const std::uint64_t at = stored_;
  for (std::size_t i = 0; i < count; ++i) samples_[(at + i) % samples_.size()] = samples[i];
  stored_ += count;
  owed_silence_ += samples.size() - count;
  lead_ += std::ssize(samples);
  return samples.size() - count;
}

void Ring::write_silence(std::size_t count) {
  owed_silence_ += count;
  store_owed_silence();
  lead_ += static_cast<std::int64_t>(count);
}

std::size_t Ring::read(std::span<float> samples) {
  drop_late_samples();
  const std::size_t count = late_ > 0 ? 0 : std::min(samples.size(), ready());
  const std::uint64_t at = taken_;
  for (std::size_t i = 0; i < count; ++i) samples[i] = samples_[(at + i) % samples_.size()];
  std::ranges::fill(samples.subspan(count), 0.0F);
  taken_ += count;
  late_ += samples.size() - count;
  lead_ -= std::ssize(samples);
  return samples.size() - count;
}

void Ring::skip(std::size_t count) {
  late_ += count;
  drop_late_samples();
  lead_ -= static_cast<std::int64_t>(count);
}

std::size_t Ring::ready() const {
  const auto held = static_cast<std::size_t>(stored_ - taken_);
  return held - std::min(held, late_);
}

void Ring::store_owed_silence() {
  const std::size_t count = std::min(owed_silence_, room());
  const std::uint64_t at = stored_;
  for (std::size_t i = 0; i < count; ++i) samples_[(at + i) % samples_.size()] = 0;
  stored_ += count;
  owed_silence_ -= count;
}

void Ring::drop_late_samples() {
  const std::size_t count = std::min(late_, static_cast<std::size_t>(stored_ - taken_));
  taken_ += count;
  late_ -= count;
}

}  // namespace ecall::audio
