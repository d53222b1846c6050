#include "ecall/audio/files/leveller.h"

#include <algorithm>
#include <cmath>

namespace ecall::audio {
namespace {

constexpr float too_quiet = 32.0F / 32768;
constexpr float too_loud = 2;  // lossy codecs and resampling overshoot a little
constexpr float raised_peak = 128.0F / 32768;
constexpr float lowered_peak = 0.5F;
constexpr float digital_silence = 1e-20F;

}  // namespace

float Leveller::gain_for(float peak) {
  highest_ = std::max(highest_, peak);
  // Each gain is kept over a wide range, so that it does not change within a signal.
  if (gain_ < 1) {
    if (peak * gain_ > 1 || peak * gain_ < too_quiet) gain_ = 1;
  } else if (peak * gain_ > 4 * raised_peak) {
    gain_ = 1;
  }
  if (gain_ == 1 && peak > too_loud) gain_ = lowered_peak / peak;
  // The pauses of a channel that has been loud stay as they are.
  if (gain_ == 1 && highest_ < too_quiet && highest_ > digital_silence) gain_ = raised_peak / highest_;
  return gain_;
}

std::optional<std::string> Leveller::note() const {
  if (highest_ <= too_loud && (gain_ == 1 || highest_ <= digital_silence)) return {};
  const std::string level = std::to_string(std::abs(std::lround(20 * std::log10(highest_))));
  return "peaks " + level +
         (highest_ > too_loud ? " dB above full scale, and was turned down"
                              : " dB below full scale, and was turned up");
}

}  // namespace ecall::audio
