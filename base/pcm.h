// 16-bit samples, and their bytes.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace ecall::base {

/// The nearest sample, with halves away from zero. `value` is a number.
inline std::int16_t saturate(double value) {
  return static_cast<std::int16_t>(std::clamp(value, -32768.0, 32767.0) + std::copysign(0.5, value));
}

/// Two bytes for each sample, the low one first.
std::string pcm_bytes(std::span<const std::int16_t> samples);
/// The way back. Samples that `bytes` does not reach in full are silence.
void read_pcm(std::string_view bytes, std::span<std::int16_t> samples);

/// What goes before pcm_bytes() in a WAV file. For a stream of unknown length, the custom is the largest lengths.
std::string wav_header(int sample_rate, int channels, std::optional<std::size_t> data_bytes);

}  // namespace ecall::base
