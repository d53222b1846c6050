// GSM's bursts (TS 45.002, 5.2) in complex baseband, with a mean power of 1. Time is in symbols of 48/13 µs.
//
// Both modulations are linear here. 8PSK is defined so, and its pulse is the main one of GMSK, which has over 99 % of
// that signal's energy (TS 45.004, 3.5). A channel's paths then only change the shape of the pulse.
#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "ecall/base/random.h"

namespace ecall::radio {

using Sample = std::complex<float>;
using Signal = std::vector<Sample>;
using Bits = std::vector<std::uint8_t>;

inline constexpr double symbol_s = 48e-6 / 13;
inline constexpr double slot_symbols = 156.25;
inline constexpr double frame_symbols = 8 * slot_symbols;

inline constexpr std::size_t burst_symbols = 148;
inline constexpr std::size_t tail_symbols = 3;
inline constexpr std::size_t half_payload = 58;  ///< with its stealing flag
inline constexpr std::size_t training_start = tail_symbols + half_payload;
inline constexpr std::size_t sync_training_start = 42;

/// The standard's product has a slow path for infinities.
inline Sample times(Sample a, Sample b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// Of mean power 1.
Sample random_sample(base::Random& random);
Bits random_bits(std::size_t count, base::Random& random);

/// `code` is 0 to 7.
Bits training_bits(int code);
Bits sync_training_bits();

Bits normal_burst(std::span<const std::uint8_t> payload, int code);

/// These two with random data.
Bits sync_burst(base::Random& random);
Signal psk8_burst(int code, base::Random& random);

/// As a receiver sees them, who undoes the differential encoding. `first` is the place of the first in its burst.
Signal gmsk_symbols(std::span<const std::uint8_t> bits, std::size_t first = 0);
Signal psk8_training(int code);

/// It peaks at 0, and is 0 from ±2.5 on.
float pulse(double time);

struct Ray {
  double delay = 0;
  Sample gain = 1;
};

/// Adds the symbols to `out`, with the first one's peak `start` after out[0].
void add_symbols(std::span<const Sample> symbols, std::span<const Ray> rays, double start, int samples_per_symbol,
                 std::span<Sample> out);

}  // namespace ecall::radio
