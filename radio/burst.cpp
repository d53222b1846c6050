#include "ecall/radio/burst.h"

#include <algorithm>
#include <array>
#include <numbers>
#include <numeric>
#include <string_view>

namespace ecall::radio {
namespace {

using std::numbers::pi;

constexpr double pulse_reach = 2.5;
constexpr int pulse_steps = 256;  // in a symbol

Bits bits_of(std::string_view digits) {
  Bits bits;
  for (const char digit : digits) bits.push_back(digit == '1' ? 1 : 0);
  return bits;
}

/// c0 of TS 45.004, 3.5, scaled so that random symbols have a mean power of 1.
std::vector<float> pulse_table() {
  const double steepness = 2 * pi * 0.3 / std::sqrt(2 * std::numbers::ln2);
  std::vector<double> phase{0};  // π times the integral of the frequency pulse
  for (int step = 0; step < 4 * pulse_steps; ++step) {
    const double time = (step + 0.5) / pulse_steps;
    const double frequency = (std::erfc(steepness * (time - 2.5)) - std::erfc(steepness * (time - 1.5))) / 4;
    phase.push_back(phase.back() + pi * frequency / pulse_steps);
  }
  const auto ramp = [&](std::size_t step) {
    return step < phase.size() ? std::sin(phase[step]) : std::cos(phase[step - phase.size() + 1]);
  };
  std::vector<float> table;
  for (std::size_t step = 0; step <= 5 * pulse_steps; ++step) {
    table.push_back(static_cast<float>(ramp(step) * ramp(step + pulse_steps) * ramp(step + 2 * pulse_steps) *
                                       ramp(step + 3 * pulse_steps)));
  }
  const float energy = std::inner_product(table.begin(), table.end(), table.begin(), 0.0F) / pulse_steps;
  for (float& value : table) value /= std::sqrt(energy);
  return table;
}

/// Symbol `place` is turned by 3π/8 for each before it.
Sample psk8_symbol(std::uint64_t eighths, std::size_t place) {
  return std::polar(1.0F, static_cast<float>(pi / 8 * static_cast<double>((2 * eighths + 3 * place) % 16)));
}

}  // namespace

/// Marsaglia's polar method gives both parts at once.
Sample random_sample(base::Random& random) {
  while (true) {
    const std::uint64_t bits = random.bits();
    const Sample point(static_cast<float>(static_cast<std::int32_t>(bits)) * 0x1p-31F,
                       static_cast<float>(static_cast<std::int32_t>(bits >> 32U)) * 0x1p-31F);
    const float square = point.real() * point.real() + point.imag() * point.imag();
    if (square > 0 && square < 1) return point * std::sqrt(-std::log(square) / square);
  }
}

Bits random_bits(std::size_t count, base::Random& random) {
  Bits bits(count);
  for (auto& bit : bits) bit = random.bits() & 1U;
  return bits;
}

Bits training_bits(int code) {
  constexpr std::array<std::string_view, 8> codes{"00100101110000100010010111", "00101101110111100010110111",
                                                  "01000011101110100100001110", "01000111101101000100011110",
                                                  "00011010111001000001101011", "01001110101100000100111010",
                                                  "10100111110110001010011111", "11101111000100101110111100"};
  return bits_of(codes.at(static_cast<std::size_t>(code)));
}

Bits sync_training_bits() { return bits_of("1011100101100010000001000000111100101101010001010111011000011011"); }

Bits normal_burst(std::span<const std::uint8_t> payload, int code) {
  Bits bits(burst_symbols);
  std::ranges::copy(payload.first(half_payload), &bits[tail_symbols]);
  std::ranges::copy(payload.last(half_payload), std::ranges::copy(training_bits(code), &bits[training_start]).out);
  return bits;
}

Bits sync_burst(base::Random& random) {
  Bits bits(burst_symbols);
  std::ranges::copy(random_bits(burst_symbols - 2 * tail_symbols, random), &bits[tail_symbols]);
  std::ranges::copy(sync_training_bits(), &bits[sync_training_start]);
  return bits;
}

Signal psk8_burst(int code, base::Random& random) {
  Signal symbols;
  for (std::size_t place = 0; place < burst_symbols; ++place) {
    const bool in_tail = place < tail_symbols || place >= burst_symbols - tail_symbols;
    symbols.push_back(psk8_symbol(in_tail ? 0 : random.bits() % 8, place));
  }
  std::ranges::copy(psk8_training(code), &symbols[training_start]);
  return symbols;
}

Signal psk8_training(int code) {
  Signal symbols;
  for (const std::uint8_t bit : training_bits(code))
    symbols.push_back(psk8_symbol(bit == 0 ? 0 : 4, training_start + symbols.size()));
  return symbols;
}

Signal gmsk_symbols(std::span<const std::uint8_t> bits, std::size_t first) {
  constexpr std::array<Sample, 4> quarters{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};
  Signal symbols(bits.size());
  for (std::size_t n = 0; n < bits.size(); ++n) symbols[n] = quarters[(first + n + (bits[n] == 0 ? 0 : 2)) % 4];
  return symbols;
}

float pulse(double time) {
  static const std::vector<float> table = pulse_table();
  if (std::abs(time) >= pulse_reach) return 0;
  const double place = (time + pulse_reach) * pulse_steps;
  const std::size_t before = std::min(static_cast<std::size_t>(place), table.size() - 2);
  return std::lerp(table[before], table[before + 1], static_cast<float>(place - static_cast<double>(before)));
}

void add_symbols(std::span<const Sample> symbols, std::span<const Ray> rays, double start, int samples_per_symbol,
                 std::span<Sample> out) {
  double latest = 0;
  for (const Ray& ray : rays) latest = std::max(latest, ray.delay);
  const auto first = static_cast<std::ptrdiff_t>(std::ceil((start - pulse_reach) * samples_per_symbol));
  const auto last = static_cast<std::ptrdiff_t>(std::floor((start + latest + pulse_reach) * samples_per_symbol));
  for (std::ptrdiff_t offset = first; offset <= last; ++offset) {
    Sample response = 0;
    for (const Ray& ray : rays)
      response += ray.gain * pulse(static_cast<double>(offset) / samples_per_symbol - start - ray.delay);
    for (std::ptrdiff_t at = offset; const Sample symbol : symbols) {
      if (at >= 0 && at < std::ssize(out)) out[static_cast<std::size_t>(at)] += times(symbol, response);
      at += samples_per_symbol;
    }
  }
}

}  // namespace ecall::radio
