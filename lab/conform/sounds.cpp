#include "ecall/lab/conform/sounds.h"

#include <algorithm>
#include <numbers>
#include <utility>

#include "ecall/base/pcm.h"
#include "ecall/base/random.h"

namespace ecall::lab::conform {
namespace {

using Wave = std::vector<double>;

constexpr double radians_per_hz = 2 * std::numbers::pi / modem::sample_rate;

/// A two-pole resonance whose frequency glides over the wave.
void resonate(Wave& wave, double from_hz, double to_hz, double bandwidth_hz) {
  const double radius = std::exp(-radians_per_hz * bandwidth_hz / 2);
  double feedback = 2 * radius * std::cos(radians_per_hz * from_hz);
  const double step = (2 * radius * std::cos(radians_per_hz * to_hz) - feedback) / static_cast<double>(wave.size());
  double last = 0;
  double before_last = 0;
  for (double& sample : wave) {
    sample += feedback * last - radius * radius * before_last;
    before_last = std::exchange(last, sample);
    feedback += step;
  }
}

/// Each statement draws one random number at most, since compilers differ in the order of a call's arguments.
class Composer {
 public:
  explicit Composer(std::uint64_t seed) : random_(seed) {}

  void append(Sound sound, std::vector<std::int16_t>& out) {
    const Wave wave = piece(sound);
    double peak = 1e-9;
    for (const double sample : wave) peak = std::max(peak, std::abs(sample));
    const double gain = 32768 * std::pow(10.0, between(sound == Sound::speech ? -25 : -40, 4) / 20) / peak;
    for (const double sample : wave) out.push_back(base::saturate(gain * sample));
    if (chance(sound == Sound::dtmf ? 1 : 0.4)) out.resize(out.size() + silence(0.04, 0.3).size());
  }

 private:
  double between(double lowest, double highest) { return lowest + (highest - lowest) * random_.uniform(); }
  bool chance(double share) { return random_.uniform() < share; }
  double one_of(std::initializer_list<double> values) { return values.begin()[random_.bits() % values.size()]; }

  Wave silence(double shortest_s, double longest_s) {
    return Wave(static_cast<std::size_t>(between(shortest_s, longest_s) * modem::sample_rate));
  }

  Wave piece(Sound sound) {
    if (sound == Sound::speech) return syllable();
    if (sound == Sound::tones) return tone();
    return sound == Sound::dtmf ? key() : noise();
  }

  void add_sine(Wave& wave, double from_hz, double to_hz) {
    const double amplitude = between(0.5, 1);
    const double glide = (to_hz - from_hz) / static_cast<double>(wave.size());
    double phase = between(0, 2 * std::numbers::pi);
    for (double hz = from_hz; double& sample : wave) {
      sample += amplitude * std::sin(phase);
      phase += radians_per_hz * (hz += glide);
    }
  }

  void add_hiss(Wave& wave, double level) {
    for (double& sample : wave) sample += level * between(-1, 1);
  }

  /// The pitch reaches past 364 Hz, which is the rate of the preamble's pulses.
  void add_glottal_pulses(Wave& wave) {
    double pitch_hz = 70 * std::pow(6.0, random_.uniform());
    const double glide = pitch_hz * between(-0.25, 0.25) / static_cast<double>(wave.size());
    double cycle = 1;
    for (double& sample : wave) {
      cycle += (pitch_hz += glide) / modem::sample_rate;
      if (cycle < 1) continue;
      sample += between(0.8, 1.2);
      cycle -= between(0.98, 1.02);
    }
  }

  Wave syllable() {
    Wave wave = silence(0.06, 0.4);
    const bool voiced = chance(0.75);
    add_hiss(wave, voiced ? 0.01 : 1);
    if (voiced) add_glottal_pulses(wave);
    for (const auto& [lowest, highest] : {std::pair{270.0, 850.0}, {850.0, 2300.0}, {2300.0, 3400.0}}) {
      if (!voiced && highest < 1000) continue;
      const double from_hz = between(lowest, highest);
      const double to_hz = between(lowest, highest);
      resonate(wave, from_hz, to_hz, between(60, 200) * (voiced ? 1 : 4));
    }
    constexpr double ramp = 120;
    for (std::size_t i = 0; i < wave.size(); ++i) {
      wave[i] *= std::min(1.0, static_cast<double>(std::min(i, wave.size() - i)) / ramp);
    }
    return wave;
  }

  Wave tone() {
    Wave wave = chance(0.3) ? silence(0.06, 0.07) : silence(0.1, 1.5);  // a sync tone lasts 64 ms
    do {
      const double hz =
          chance(0.6) ? one_of({500, 800, 500, 800, 350, 425, 440, 1000, 1100, 2100}) : between(100, 3800);
      add_sine(wave, hz, chance(0.2) ? between(100, 3800) : hz);
    } while (chance(0.25));
    return wave;
  }

  Wave key() {
    Wave wave = silence(0.04, 0.3);
    for (const double hz : {one_of({697, 770, 852, 941}), one_of({1209, 1336, 1477, 1633})}) add_sine(wave, hz, hz);
    return wave;
  }

  Wave noise() {
    Wave wave = silence(0.05, 3);
    const double density = chance(0.25) ? between(0.001, 0.05) : 1;
    for (double& sample : wave) sample = chance(density) ? random_.gaussian() : 0;
    if (chance(0.5)) {
      const double hz = chance(0.5) ? between(30, 200) : between(200, 3500);
      resonate(wave, hz, hz, between(30, 800));
    }
    return wave;
  }

  base::Random random_;
};

}  // namespace

std::vector<std::int16_t> generate(Sound sound, modem::Samples length, std::uint64_t seed) {
  Composer composer(seed);
  std::vector<std::int16_t> samples;
  while (std::ssize(samples) < length.count()) composer.append(sound, samples);
  samples.resize(static_cast<std::size_t>(length.count()));
  return samples;
}

}  // namespace ecall::lab::conform
