#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

namespace ecall::audio {

/// Watches one channel of an input for the two usual mistakes in wiring: no signal, and too much.
class InputMonitor {
 public:
  /// `place` is what its notes call the channel. `gain` is applied to the samples after it.
  InputMonitor(std::string place, int rate, float gain) : place_(std::move(place)), rate_(rate), gain_(gain) {}

  /// Takes samples whose full scale is 1. Each kind of note comes once.
  std::optional<std::string> watch(std::span<const float> samples);

 private:
  std::string place_;
  std::int64_t rate_;
  float gain_;
  std::int64_t watched_ = 0;
  float peak_ = 0;
  bool told_silence_ = false;
  bool told_clipping_ = false;
};

}  // namespace ecall::audio
