// Signals, measures and files for tests that use the speech path.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numbers>

#include "ecall/codecs/codec.h"
#include "ecall/codecs/path.h"

namespace ecall::codecs {

using Signal = std::vector<std::int16_t>;
using SignalView = std::span<const std::int16_t>;

inline Signal tone(double hz, std::size_t count, double rate = path_rate) {
  Signal signal(count);
  for (std::size_t i = 0; i < count; ++i) {
    signal[i] = static_cast<std::int16_t>(8000 * std::sin(2 * std::numbers::pi * hz * static_cast<double>(i) / rate));
  }
  return signal;
}

/// A sweep from 400 to 1400 Hz, which matches itself at one lag only.
inline Signal sweep(std::size_t count) {
  Signal signal(count);
  double phase = 0;
  for (std::size_t i = 0; i < count; ++i) {
    phase += 2 * std::numbers::pi * (400 + 1000 * static_cast<double>(i) / static_cast<double>(count)) / path_rate;
    signal[i] = static_cast<std::int16_t>(8000 * std::sin(phase));
  }
  return signal;
}

inline double dot(SignalView a, SignalView b) {
  double sum = 0;
  for (std::size_t i = 0, count = std::min(a.size(), b.size()); i < count; ++i) sum += a[i] * b[i];
  return sum;
}

inline double rms(SignalView signal) { return std::sqrt(dot(signal, signal) / static_cast<double>(signal.size())); }

inline Signal through(std::string_view description, SignalView in, std::uint64_t seed = 1) {
  Path path(description, seed);
  Signal out;
  path.process(in, out);
  path.flush(out);
  return out;
}

/// The RFC 4867 file of 16 kHz PCM. Debian's sox and ffmpeg cannot encode AMR-WB, so this calls the encoder's library.
inline std::string amr_wb_file(std::string_view pcm) {
  const auto encoder = make_encoder({Codec::amr_wb, 23850});
  std::string file = "#!AMR-WB\n";
  for (std::array<std::int16_t, 320> frame{}; pcm.size() >= sizeof frame; pcm.remove_prefix(sizeof frame)) {
    std::memcpy(frame.data(), pcm.data(), sizeof frame);
    std::ranges::copy(encoder->encode(frame), back_inserter(file));
  }
  return file;
}

}  // namespace ecall::codecs
