#include "ecall/lab/analysis/steady_tones.h"

#include <algorithm>
#include <cmath>
#include <kissfft/kissfft.hh>
#include <numbers>
#include <numeric>
#include <utility>

#include "ecall/base/pcm.h"

namespace ecall::lab {
namespace {

using std::numbers::pi;

constexpr std::size_t spectrum_length = 2048;

std::vector<double> mean_spectrum(std::span<const std::int16_t> samples) {
  const kissfft<float> fft(spectrum_length, false);
  std::vector<float> window(spectrum_length);
  for (std::size_t n = 0; n < window.size(); ++n)
    window[n] = static_cast<float>(1 - std::cos(2 * pi * static_cast<double>(n) / spectrum_length));
  std::vector<std::complex<float>> block(spectrum_length);
  std::vector<std::complex<float>> bins(spectrum_length);
  std::vector<double> powers(spectrum_length / 2);
  for (; samples.size() >= spectrum_length; samples = samples.subspan(spectrum_length)) {
    for (std::size_t n = 0; n < block.size(); ++n) block[n] = window[n] * static_cast<float>(samples[n]);
    fft.transform(block.data(), bins.data());
    for (std::size_t bin = 0; bin < powers.size(); ++bin) powers[bin] += std::norm(bins[bin]);
  }
  return powers;
}

/// The window spreads a tone over five bins, whose centre of gravity is its frequency. The lowest bins are DC.
std::optional<SteadyTone> strongest_tone(std::span<const std::int16_t> samples) {
  const std::vector<double> powers = mean_spectrum(samples);
  const auto peak = std::max_element(powers.begin() + 5, powers.end() - 2);
  double power = 0;
  double moment = 0;
  for (auto bin = peak - 2; bin <= peak + 2; ++bin) {
    power += *bin;
    moment += *bin * static_cast<double>(bin - powers.begin());
  }
  const double rest = std::accumulate(powers.begin() + 3, powers.end(), 0.0) - power;
  if (3 * power <= rest || rest <= 0) return std::nullopt;
  return SteadyTone{0, moment / power * modem::sample_rate / spectrum_length, 10 * std::log10(power / rest)};
}

/// 40 Hz wide, which costs the modem's pulses 1 % of their energy.
void notch(std::span<std::int16_t> samples, double hz) {
  constexpr double radius = 1 - pi * 40 / modem::sample_rate;
  const double twice_cosine = 2 * std::cos(2 * pi * hz / modem::sample_rate);
  double last = 0;
  double before_last = 0;
  for (std::int16_t& sample : samples) {
    const double next = sample + radius * twice_cosine * last - radius * radius * before_last + 1e-20;  // no denormals
    sample = base::saturate(next - twice_cosine * last + before_last);
    before_last = std::exchange(last, next);
  }
}

}  // namespace

std::vector<SteadyTone> remove_steady_tones(int channel, std::span<std::int16_t> samples) {
  std::vector<SteadyTone> removed;
  while (removed.size() < 3) {
    const auto tone = strongest_tone(samples);
    if (!tone) break;
    notch(samples, tone->hz);
    removed.push_back({channel, tone->hz, tone->level_db});
  }
  return removed;
}

}  // namespace ecall::lab
