// The baseband against theory.
#include <gtest/gtest.h>

#include <numbers>

#include "ecall/radio/broadcast.h"
#include "ecall/radio/timing.h"
#include "ecall/radio/traffic.h"

namespace ecall::radio {
namespace {

using std::numbers::pi;

TEST(Burst, TrainingSequencesDoNotCorrelateWithTheirShifts) {
  for (int code = 0; code < 8; ++code) {
    const Bits bits = training_bits(code);
    for (std::size_t shift = 0; shift <= 10; ++shift) {
      int sum = 0;
      for (std::size_t n = 0; n < 16; ++n) sum += bits.at(5 + n) == bits.at(shift + n) ? 1 : -1;
      EXPECT_EQ(sum, shift == 5 ? 16 : 0) << code;
    }
  }
}

/// The phase of TS 45.004, 2.5 and 2.6, integrated step by step.
TEST(Burst, LinearGmskIsWithinOnePercentOfTheRealOne) {
  constexpr int steps = 16;
  base::Random random(1);
  const Bits bits = random_bits(400, random);
  Signal linear(bits.size() * steps);
  add_symbols(gmsk_symbols(bits), std::array{Ray{}}, 0, steps, linear);
  const double spread = std::sqrt(2 * std::numbers::ln2) / (2 * pi * 0.3);
  std::complex<double> agreement = 0;
  double energy = 0;
  double phase = 0;
  for (std::size_t n = 5 * steps; n < linear.size() - 5 * steps; ++n) {
    for (std::size_t bit = n / steps - 3; bit <= n / steps + 4; ++bit) {
      const double time = (static_cast<double>(n) - 0.5) / steps - static_cast<double>(bit) + 0.5;
      const double frequency = (std::erf((time + 0.5) / spread) - std::erf((time - 0.5) / spread)) / 2;
      phase += (bits[bit] == bits[bit - 1] ? 1 : -1) * pi / 2 * frequency / steps;
    }
    agreement += std::complex<double>(linear[n]) * std::polar(1.0, -phase);
    energy += std::norm(linear[n]);
  }
  const auto count = static_cast<double>(linear.size() - 10 * steps);
  EXPECT_NEAR(energy / count, 1, 0.02);
  EXPECT_GT(std::norm(agreement) / (energy * count), 0.99);
}

Sample sum_of(const UrbanRays& rays) {
  Sample sum = 0;
  for (const Ray& ray : rays) sum += ray.gain;
  return sum;
}

TEST(Fading, HoppingIsRayleighWithADelaySpreadOfOneMicrosecond) {
  constexpr int count = 20'000;
  base::Random random(2);
  std::array<double, 3> moments{};
  int deep = 0;
  for (int burst = 0; burst < count; ++burst) {
    const UrbanRays rays = hop(random);
    deep += std::norm(sum_of(rays)) < 0.1 ? 1 : 0;
    for (const Ray& ray : rays) {
      for (int order = 0; double& moment : moments)
        moment += std::norm(ray.gain) * std::pow(ray.delay * symbol_s * 1e6, order++) / count;
    }
  }
  EXPECT_NEAR(moments[0], 1, 0.01);
  EXPECT_NEAR(std::sqrt(moments[2] - moments[1] * moments[1]), 1.0, 0.03);
  EXPECT_NEAR(static_cast<double>(deep) / count, 1 - std::exp(-0.1), 0.007);
}

TEST(Fading, ItsAutocorrelationIsBesselsFunction) {
  constexpr int count = 1500;
  constexpr double doppler_hz = 50 / 3.6 * 3;
  const Fading fading(50, base::Random(3));
  for (const double lag_s : {0.0, 0.004, 0.0092, 0.0146}) {
    double sum = 0;
    for (int n = 0; n < count; ++n) {
      const double time = n * 1e5;
      sum += (sum_of(fading.at(time)) * std::conj(sum_of(fading.at(time + lag_s / symbol_s)))).real() / count;
    }
    EXPECT_NEAR(sum, std::cyl_bessel_j(0.0, 2 * pi * doppler_hz * lag_s), 0.08) << lag_s;
  }
}

double error_rate(const Conditions& conditions) {
  constexpr int bursts = 3000;
  base::Random random(4);
  int errors = 0;
  for (int burst = 0; burst < bursts; ++burst) {
    const Bits bits = random_bits(2 * half_payload, random);
    for (std::size_t n = 0; const float odds : send_burst(bits, conditions, random))
      errors += (odds < 0) != (bits[n++] == 1) ? 1 : 0;
  }
  return errors / (bursts * 2.0 * half_payload);
}

TEST(Traffic, RawErrorsAreThoseOfGsm) {
  for (const auto& [db, usual] : {std::pair{10.0, 0.05}, {7.0, 0.08}, {4.0, 0.13}}) {
    const double rate = error_rate({db});
    std::cout << db << " dB: " << 100 * rate << " %\n";
    EXPECT_NEAR(rate, usual, 0.015);
  }
  EXPECT_LT(error_rate({60, 60}), 1e-4);
}

TEST(Timing, AStationIsFoundToAFractionOfABitAndNoiseIsNot) {
  const auto measure = [](double start, double level_dbm) {
    const Broadcast station{21, start, level_dbm};
    return measure_start([&](double time, int symbols) { return station.listen(time, symbols, 5); }, 21, 700, 1e6);
  };
  for (int step = 0; step < 12; ++step) {
    const double start = 692.5 + 1.37 * step;
    EXPECT_NEAR(measure(start, -80).value_or(0), start, 0.01);
    EXPECT_FALSE(measure(start, -140));
  }
}

}  // namespace
}  // namespace ecall::radio
