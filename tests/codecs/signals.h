// Signals and measures for the tests of the speech path.
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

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

}  // namespace ecall::codecs
