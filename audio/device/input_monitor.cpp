#include "ecall/audio/device/input_monitor.h"

#include <algorithm>
#include <cmath>

namespace ecall::audio {

std::optional<std::string> InputMonitor::watch(std::span<const float> samples) {
  constexpr float silence = 0.001F;  // -60 dB
  constexpr float full_scale = 0.999F;
  constexpr int patience_s = 5;

  for (const float sample : samples) peak_ = std::max(peak_, std::abs(sample));
  watched_ += std::ssize(samples);
  if (!told_clipping_ && std::max(peak_, peak_ * gain_) >= full_scale) {
    told_clipping_ = true;
    return place_ + " is clipping: " +
           (peak_ >= full_scale ? "turn down the sender or the card's capture gain, or use a line input"
                                : "lower --input-level");
  }
  if (!told_silence_ && watched_ >= patience_s * rate_ && peak_ * gain_ < silence) {
    told_silence_ = true;
    return place_ + " has been silent for " + std::to_string(patience_s) +
           " s: if it should not be, check the cable, --input-channel, and that the mixer has not muted it";
  }
  return std::nullopt;
}

}  // namespace ecall::audio
